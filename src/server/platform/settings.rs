//! Settings from flags or environment variables, checked before anything starts.

use anyhow::{Context, bail};
use clap::Args;
use ipnet::IpNet;
use leptos::config::get_config_from_str;
use std::net::{IpAddr, SocketAddr, ToSocketAddrs};
use std::path::PathBuf;
use url::Url;

#[derive(Args, Clone)]
pub struct Flags {
    /// Folder for the key and the SQLite database [default: ./hanso-data; for the demo, a temporary one]
    #[arg(long, env = "HANSO_DATA", value_name = "DIR", global = true)]
    pub data: Option<PathBuf>,

    /// File that holds the encryption keys [default: hanso.key in the data folder]
    #[arg(long, env = "HANSO_KEY_FILE", value_name = "FILE", global = true)]
    pub key_file: Option<PathBuf>,

    /// A postgres:// address, to use PostgreSQL instead of SQLite
    #[arg(long, env = "DATABASE_URL", value_name = "URL", hide_env_values = true, global = true)]
    pub database_url: Option<String>,

    /// Address and port to listen on [default: 127.0.0.1:3000]
    #[arg(long, env = "HANSO_LISTEN", value_name = "ADDR", value_parser = socket_address, global = true)]
    pub listen: Option<SocketAddr>,

    /// The address that users open, for links, QR codes and passkeys [default: http://localhost:PORT]
    #[arg(long, env = "HANSO_PUBLIC_URL", value_name = "URL", value_parser = origin, global = true)]
    pub public_url: Option<Url>,

    /// How long after its first photo a form can still be registered
    #[arg(long, env = "HANSO_PHOTO_WINDOW_SECONDS", value_name = "SECONDS", default_value_t = 600,
        value_parser = clap::value_parser!(i64).range(1..=3600), global = true)]
    pub photo_window_seconds: i64,

    /// Proxies whose X-Forwarded-For is believed: addresses or ranges, joined by commas
    #[arg(long, env = "HANSO_TRUSTED_PROXIES", value_name = "LIST", value_delimiter = ',',
        value_parser = address_range, global = true)]
    pub trusted_proxies: Vec<IpNet>,

    /// Serve Prometheus metrics at /metrics on this address. Keep it off the internet
    #[arg(long, env = "HANSO_METRICS_LISTEN", value_name = "ADDR", value_parser = socket_address, global = true)]
    pub metrics_listen: Option<SocketAddr>,

    /// How to write the log
    #[arg(long, env = "HANSO_LOG_FORMAT", value_name = "FORMAT", default_value = "text", global = true)]
    pub log_format: super::logs::Format,

    /// Log each request's method, route, status and duration
    #[arg(long, env = "HANSO_LOG_REQUESTS", value_parser = clap::builder::BoolishValueParser::new(), global = true)]
    pub log_requests: bool,

    /// When told to stop, go on serving this long while /readyz fails, so that a load balancer can notice
    #[arg(long, env = "HANSO_DRAIN_SECONDS", value_name = "SECONDS", default_value_t = 0,
        value_parser = clap::value_parser!(u64).range(0..=60), global = true)]
    pub drain_seconds: u64,

    #[command(flatten, next_help_heading = "Messages")]
    pub senders: super::senders::SenderFlags,
}

pub struct Settings {
    pub flags: Flags,
    pub data: PathBuf,
    pub key_file: PathBuf,
    pub postgres: Option<String>,
    pub listen: SocketAddr,
}

impl Settings {
    pub fn check(flags: Flags) -> anyhow::Result<Settings> {
        let leptos =
            get_config_from_str(include_str!("../../../Leptos.toml")).context("Leptos.toml is invalid")?;
        let postgres = flags.database_url.clone().filter(|url| !url.is_empty());
        let is_postgres =
            |url: &str| Url::parse(url).is_ok_and(|url| ["postgres", "postgresql"].contains(&url.scheme()));
        if postgres.as_deref().is_some_and(|url| !is_postgres(url)) {
            bail!(
                "DATABASE_URL must look like postgres://user:password@host/database. Unset it to use SQLite"
            );
        }
        let data = flags.data.clone().unwrap_or_else(|| "hanso-data".into());
        Ok(Settings {
            key_file: flags.key_file.clone().unwrap_or_else(|| data.join("hanso.key")),
            listen: flags.listen.unwrap_or(leptos.site_addr),
            flags,
            data,
            postgres,
        })
    }

    /// Scheme, host and port, with no final slash.
    pub fn origin(&self) -> String {
        match &self.flags.public_url {
            Some(url) => url.origin().ascii_serialization(),
            None => format!("http://localhost:{}", self.listen.port()),
        }
    }

    pub fn is_https(&self) -> bool {
        self.flags.public_url.as_ref().is_some_and(|url| url.scheme() == "https")
    }

    pub fn sqlite_file(&self) -> PathBuf {
        self.data.join("hanso.db")
    }

    pub fn photo_window(&self) -> i64 {
        self.flags.photo_window_seconds * domain::time::SECOND
    }
}

fn socket_address(text: &str) -> Result<SocketAddr, &'static str> {
    let first = text.to_socket_addrs().ok().and_then(|found| found.min_by_key(SocketAddr::is_ipv6));
    first.ok_or("give an address and a port, such as 127.0.0.1:3000")
}

fn origin(text: &str) -> Result<Url, &'static str> {
    let url = Url::parse(text).ok().filter(|url| {
        ["http", "https"].contains(&url.scheme()) && url.path() == "/" && url.query().is_none()
    });
    url.ok_or("give a scheme and a host with no path, such as https://hanso.example.jp")
}

fn address_range(text: &str) -> Result<IpNet, &'static str> {
    let text = text.trim();
    let range = text.parse().or_else(|_| text.parse::<IpAddr>().map(IpNet::from));
    range.map_err(|_| "give an address or a range, such as 127.0.0.1 or 10.0.0.0/8")
}
