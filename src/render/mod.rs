//! A [`Report`](crate::Report) as a chart or a page. Nothing here needs a font or any other file.

pub(crate) mod words;
