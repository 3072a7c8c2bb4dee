//! How much a picture holds before it stops being readable.

/// Of more rows than this, the right ones are sampled.
pub(super) const MOST_DOTS: usize = 3000;
/// The most panels in a picture. It says how many more there would be.
pub(super) const MOST_PANELS: usize = 12;
/// The most panels that one plane or graph is split into by categories.
pub(super) const MOST_GROUPS: usize = 6;
/// With fewer rows to a panel than this, splitting shows nothing.
pub(super) const ROWS_A_GROUP: usize = 5;
/// From this width in pixels, panels stand two abreast.
pub(super) const TWO_ABREAST: f64 = 700.0;
/// The most pixels that a lone panel is wide.
pub(super) const WIDEST_PANEL: f64 = 620.0;
/// A narrower picture has no room for its labels.
pub(super) const NARROWEST: f64 = 280.0;
