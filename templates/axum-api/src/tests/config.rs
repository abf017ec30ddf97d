use super::support::config_with;
use crate::config::Config;

#[test]
fn there_is_no_default_facilitator() {
    let problems = Config::parse(&|_| None).err().unwrap();
    assert!(problems.contains("FACILITATOR_URL is not set"));
}

#[test]
fn a_bad_setting_is_named_but_not_repeated() {
    for (name, value) in [
        ("FACILITATOR_URL", "localhost:4020"),
        ("PAY_TO", "0x123"),
        ("PAY_TO", "0x0000000000000000000000000000000000000000"),
        ("NETWORK", "base"),
        ("PORT", "65536"),
        ("DATABASE_URL", "mysql://localhost/app"),
    ] {
        let problem = config_with(name, value).err().unwrap();
        assert!(problem.starts_with(&format!("{name} is not valid")));
        assert!(!problem.contains(value));
    }
}
