mod app;
mod config;
mod ledger;
mod single_use;
#[cfg(test)]
mod tests;
mod weather;

use std::error::Error;
use std::io;
use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr};
use std::process::ExitCode;

use axum::routing::get;
use socket2::{Domain, Socket, Type};
use tokio::net::TcpListener;

use crate::config::Config;
use crate::ledger::Ledger;

#[tokio::main]
async fn main() -> ExitCode {
    match run().await {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}

async fn run() -> Result<(), Box<dyn Error>> {
    let config = Config::load()?;
    let ledger = Ledger::open(&config.database_url)
        .await
        .map_err(|error| format!("Cannot set up the database at DATABASE_URL: {error}"))?;
    let app = app::router(&config, ledger, get(weather::current))?;

    let port = config.port;
    let listener = listen(port).await.map_err(|error| {
        format!("Cannot listen on port {port}: {error}\nSet PORT to a port that is free.")
    })?;
    let port = listener.local_addr()?.port();
    println!("Listening on http://localhost:{port}");
    println!("/weather costs {}, paid to {}", app::PRICE, config.pay_to);

    // Requests under way get to finish, so that nobody is charged and left without an answer.
    let server = axum::serve(listener, app).with_graceful_shutdown(stop_signal());
    Ok(server.await?)
}

/// Listens on IPv6 and IPv4, since `localhost` may mean either, or on IPv4 where that is all.
async fn listen(port: u16) -> io::Result<TcpListener> {
    match listen_on_both(port) {
        Err(error) if error.kind() != io::ErrorKind::AddrInUse => {
            TcpListener::bind((Ipv4Addr::UNSPECIFIED, port)).await
        }
        result => result,
    }
}

fn listen_on_both(port: u16) -> io::Result<TcpListener> {
    let socket = Socket::new(Domain::IPV6, Type::STREAM, None)?;
    socket.set_only_v6(false)?;
    // This allows a quick restart. On Windows it would allow taking a port that is in use.
    socket.set_reuse_address(cfg!(unix))?;
    socket.set_nonblocking(true)?;
    socket.bind(&SocketAddr::from((Ipv6Addr::UNSPECIFIED, port)).into())?;
    socket.listen(1024)?;
    TcpListener::from_std(socket.into())
}

#[cfg(unix)]
async fn stop_signal() {
    use tokio::signal::unix::{SignalKind, signal};

    let mut terminate = signal(SignalKind::terminate()).expect("SIGTERM can be handled");
    tokio::select! {
        _ = tokio::signal::ctrl_c() => {}
        _ = terminate.recv() => {}
    }
}

#[cfg(not(unix))]
async fn stop_signal() {
    let interrupt = tokio::signal::ctrl_c();
    interrupt.await.expect("Ctrl+C can be handled");
}
