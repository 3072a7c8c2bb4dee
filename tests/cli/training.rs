//! The training flags, and saved networks.

use crate::run::graybox;

const REGIONS: &str = "samples/learn/regions.csv";

fn short_paper_run(flags: &[&str]) -> serde_json::Value {
    let fixed = [
        "learn",
        REGIONS,
        "--preset=paper",
        "--steps=40",
        "--retries=0",
        "--format=json",
        "--explain",
        "-q",
    ];
    graybox(&[&fixed, flags].concat()).json()
}

#[test]
fn each_variant_changes_the_network_or_its_reading() {
    let baseline = short_paper_run(&[]);
    assert_eq!(
        (&baseline["stats"]["steps"], &baseline["status"]),
        (&40.into(), &"unknown".into())
    );
    let variants = "--hidden=8 --hidden=8:4 --rate=0.01 --loss=mse --loss=linear --activation=tanh --activation=relu \
        --activation=leaky-relu --l1-first=0.1 --l1-second=0.1 --constants=1,100 --max-coefficient=9 --offsets=2 \
        --unit-share=0.5 --polynomials=always --residues=always";
    for flag in variants.split_whitespace() {
        assert_ne!(
            short_paper_run(&[flag])["predicates"],
            baseline["predicates"],
            "{flag}"
        );
    }
}

#[test]
fn values_out_of_range_are_bad_usage() {
    for flag in [
        "--hidden=0",
        "--hidden=4:4:4",
        "--hidden=99999",
        "--degree=9",
        "--unit-share=2",
        "--rate=nan",
    ] {
        assert_eq!(graybox(&["learn", REGIONS, flag]).code, 2, "{flag}");
    }
}

#[test]
fn a_saved_network_loads_with_the_same_weights() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("network.json");
    let path = file.to_str().unwrap();
    let saved = short_paper_run(&[
        "--hidden=3",
        "--polynomials=always",
        "--residues=always",
        "--save-network",
        path,
    ]);
    let loaded = graybox(&[
        "learn",
        REGIONS,
        "--preset=paper",
        "--steps=0",
        "--retries=0",
        "--format=json",
        "--explain",
        "--load-network",
        path,
    ]);
    assert_eq!(
        loaded.json()["predicates"][0]["units"],
        saved["predicates"][0]["units"]
    );

    std::fs::write(
        &file,
        std::fs::read_to_string(&file)
            .unwrap()
            .replace("\"format\":1", "\"format\":2"),
    )
    .unwrap();
    let newer = graybox(&["learn", REGIONS, "--load-network", path]);
    assert!(
        newer.code == 2 && newer.err.contains("format 2"),
        "{newer:?}"
    );
}

/// Files of format 1 must open in every release.
#[test]
fn a_network_of_format_1_loads() {
    let flags = [
        "--preset=paper",
        "--steps=0",
        "--retries=0",
        "--offsets=0",
        "--qualifiers",
    ];
    let run = graybox(
        &[
            &[
                "learn",
                REGIONS,
                "--load-network",
                "samples/learn/network.json",
            ],
            &flags[..],
        ]
        .concat(),
    );
    assert_eq!(
        run.out,
        "(define-fun inside ((x Int) (y Int)) Bool (> (+ (* 2 x) y) 3))\n"
    );
}

#[test]
fn the_log_of_the_search_shows_only_when_asked_for_twice() {
    let is_logged = |flag| graybox(&["learn", REGIONS, flag]).err.contains("pass 3:");
    assert!(is_logged("-vv"));
    assert!(!is_logged("-v"));
}
