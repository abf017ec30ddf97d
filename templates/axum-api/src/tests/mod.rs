mod config;
mod payments;
mod support;
