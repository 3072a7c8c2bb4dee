//! How exports read, and what they say of themselves.
