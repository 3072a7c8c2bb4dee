//! Labelled points in, a formula out.

use graybox::{Examples, Format, Learner, Sort};

fn main() -> Result<(), graybox::Error> {
    let mut examples = Examples::new();
    let inside = examples.declare("inside", [("x", Sort::Int), ("y", Sort::Int)])?;
    for (x, y) in (-12..=12).flat_map(|x| (-12..=12).map(move |y| (x, y))) {
        examples.add(inside.at([x, y]), x * x + 2 * y * y <= 100)?;
    }
    let model = Learner::new().learn(&examples)?;
    print!("{model}{}", model.print(Format::Rust)?);
    Ok(())
}
