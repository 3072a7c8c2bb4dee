//! A Horn-clause solver with checked certificates.
