//! Integer qualifiers from network weights.
