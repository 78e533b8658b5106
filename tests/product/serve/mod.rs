//! `notegrade serve`, as a program that talks to it meets it.

mod backups;
mod classes;
mod client;
mod following;
mod following_passages;
mod guards;
mod libraries;
mod progress;
mod rebuilding;
mod routes;
mod storage;
mod updates;
