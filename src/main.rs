#![allow(dead_code, unused_imports)]

mod fluid;
mod sensor;

fn main() {}
