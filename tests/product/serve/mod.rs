//! `notegrade serve`, as a program that talks to it meets it.

mod classes;
mod client;
mod following;
mod following_passages;
mod guards;
mod progress;
mod routes;
mod storage;
