//! `nearkin-query serve`, on loopback.

mod access;
mod api;
mod client;
mod limits;
mod live;
