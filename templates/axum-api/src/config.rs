use std::env;
use std::time::Duration;

use x402_axum::facilitator_client::FacilitatorClient;
use x402_chain_eip155::KnownNetworkEip155;
use x402_chain_eip155::chain::{ChecksummedAddress, Eip155TokenDeployment};
use x402_types::networks::USDC;

const FACILITATOR_TIMEOUT: Duration = Duration::from_secs(90);

struct Setting {
    name: &'static str,
    /// Used where neither the environment nor .env gives a value. Empty if one is required.
    default: &'static str,
    hint: &'static str,
}

const FACILITATOR_URL: Setting = Setting {
    name: "FACILITATOR_URL",
    default: "",
    hint: "the facilitator's http(s) URL",
};
const PAY_TO: Setting = Setting {
    name: "PAY_TO",
    default: "{{ pay_to }}",
    hint: "your wallet's address, 0x and 40 hex digits",
};
const NETWORK: Setting = Setting {
    name: "NETWORK",
    default: "{{ network }}",
    hint: "eip155:84532 or eip155:8453",
};
const PORT: Setting = Setting {
    name: "PORT",
    default: "4021",
    hint: "a number from 0 to 65535",
};
const DATABASE_URL: Setting = Setting {
    name: "DATABASE_URL",
{%- if database == "postgres" %}
    default: "",
    hint: "a URL such as postgres://USER:PASSWORD@HOST/DATABASE",
{%- else %}
    default: "sqlite:payments.db",
    hint: "a URL such as sqlite:payments.db",
{%- endif %}
};

pub struct Config {
    pub facilitator: FacilitatorClient,
    pub pay_to: ChecksummedAddress,
    /// The token on the chosen network.
    pub usdc: Eip155TokenDeployment,
    pub port: u16,
    pub database_url: String,
}

impl Config {
    /// Reads the environment, and .env for what the environment does not set.
    pub fn load() -> Result<Self, String> {
        match dotenvy::from_path(".env") {
            // This error quotes the line, which could hold a password.
            Err(dotenvy::Error::LineParse(..)) => {
                return Err("A line in .env is not NAME=value. Quote values with spaces.".into());
            }
            Err(error) if !error.not_found() => return Err(format!("Cannot read .env: {error}")),
            _ => {}
        }
        Self::parse(&|name| env::var(name).ok()).map_err(|problems| {
            format!("{problems}\nSettings come from the environment or .env; see .env.example.")
        })
    }

    /// Checks every setting. The error lists all that is wrong.
    pub fn parse(env: &Lookup) -> Result<Self, String> {
        match (
            FACILITATOR_URL.read(env, facilitator),
            PAY_TO.read(env, payee),
            NETWORK.read(env, usdc),
            PORT.read(env, |value| value.parse().ok()),
            DATABASE_URL.read(env, database_url),
        ) {
            (Ok(facilitator), Ok(pay_to), Ok(usdc), Ok(port), Ok(database_url)) => Ok(Self {
                facilitator,
                pay_to,
                usdc,
                port,
                database_url,
            }),
            (a, b, c, d, e) => {
                let problems = [a.err(), b.err(), c.err(), d.err(), e.err()];
                let problems: Vec<_> = problems.into_iter().flatten().collect();
                Err(problems.join("\n"))
            }
        }
    }
}

type Lookup<'a> = dyn Fn(&str) -> Option<String> + 'a;

impl Setting {
    fn read<T>(&self, env: &Lookup, parse: fn(&str) -> Option<T>) -> Result<T, String> {
        let given = env(self.name).unwrap_or_default();
        let (value, fault) = match given.trim() {
            "" => (self.default, "not set"),
            value => (value, "not valid"),
        };
        // The value is not repeated: it could be a private key, pasted by mistake.
        parse(value).ok_or_else(|| format!("{} is {fault}: give {}.", self.name, self.hint))
    }
}

fn facilitator(value: &str) -> Option<FacilitatorClient> {
    let client = FacilitatorClient::try_from(value).ok()?;
    let is_http = matches!(client.base_url().scheme(), "http" | "https");
    is_http.then(|| client.with_timeout(FACILITATOR_TIMEOUT))
}

fn payee(value: &str) -> Option<ChecksummedAddress> {
    let address: ChecksummedAddress = value.parse().ok()?;
    (value.starts_with("0x") && !address.0.is_zero()).then_some(address)
}

fn usdc(network: &str) -> Option<Eip155TokenDeployment> {
    match network {
        "eip155:84532" => Some(USDC::base_sepolia()),
        "eip155:8453" => Some(USDC::base()),
        _ => None,
    }
}

fn database_url(value: &str) -> Option<String> {
    let (scheme, _) = value.split_once(':')?;
{%- if database == "postgres" %}
    matches!(scheme, "postgres" | "postgresql").then(|| value.into())
{%- else %}
    (scheme == "sqlite").then(|| value.into())
{%- endif %}
}
