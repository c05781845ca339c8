//! From a logger's file to results: `inspect`, `init`, and logs saved in many ways.

mod doubts;
mod forms;
mod init;
mod inputs;
mod inspect;
mod resaved;

use std::io::Write;
use std::process::Stdio;

use crate::support::{Run, command};

fn piped(args: &[&str], input: &[u8]) -> Run {
    let mut command = command(args);
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(input).unwrap();
    child.wait_with_output().unwrap().into()
}

fn utf16(text: &str) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
}
