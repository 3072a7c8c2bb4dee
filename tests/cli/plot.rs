//! `graybox learn --plot`.

use crate::run::{sample, with_stdin};

fn plot(examples: &str, flags: &[&str]) -> String {
    let file = tempfile::NamedTempFile::new().unwrap();
    let run = with_stdin(
        &[
            &["learn", "-", "--plot", file.path().to_str().unwrap()],
            flags,
        ]
        .concat(),
        examples,
    );
    assert_eq!(run.code, 0, "{run:?}");
    let svg = std::fs::read_to_string(file.path()).unwrap();
    assert!(svg.starts_with("<svg ") && svg.ends_with("</svg>\n") && !svg.contains("NaN"));
    svg
}

#[test]
fn each_boundary_is_labelled_and_the_loss_is_drawn_on_request() {
    let svg = plot(&sample("samples/learn/regions.csv"), &[]);
    assert_eq!(
        svg.matches("<circle").count(),
        8,
        "a badge on each of four lines, and one in the legend"
    );
    assert!(!svg.contains("loss"));
    let svg = plot(&sample("samples/learn/regions.csv"), &["--plot-loss"]);
    assert!(svg.contains(">training step<"));
}

#[test]
fn the_axes_can_be_chosen() {
    let svg = plot(
        &sample("samples/learn/parcels.csv"),
        &["--plot-axes", "value,depot"],
    );
    assert!(svg.contains(">value<") && svg.contains(">Porto<") && !svg.contains("slice"));
}

#[test]
fn text_from_the_table_stays_text() {
    let svg = plot("k,<ok>\n<b>&,1\n<b>&,1\nc,0\nc,0\n", &[]);
    assert!(svg.contains("&lt;b&gt;&amp;") && !svg.contains("<b>") && !svg.contains("<ok>"));
    assert!(plot("Signature:\np\nq Int\nConstraints:\nP p\n", &[]).contains("is always true"));
}
