//! Instruments on this computer's own TCP ports, and a monitor that reads them.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use super::run::{Background, Folder, RIG, wait_for};
use crate::support::Scratch;

/// It serves each connection on a thread that ends with that connection.
pub struct Mock {
    pub port: String,
    /// Each request, without its line end.
    heard: Arc<Mutex<Vec<Heard>>>,
    client: Arc<Mutex<Option<TcpStream>>>,
}

impl Mock {
    /// `length` gives that of the first request in the bytes so far.
    fn start(
        length: fn(&[u8]) -> Option<usize>,
        mut answer: impl FnMut(&[u8], &mut TcpStream) + Send + 'static,
    ) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let port = format!("tcp://{}", listener.local_addr().unwrap());
        let mock = Self { port, heard: Arc::default(), client: Arc::default() };
        let (heard, client) = (mock.heard.clone(), mock.client.clone());
        thread::spawn(move || {
            for mut stream in listener.incoming().flatten() {
                stream.set_nodelay(true).unwrap();
                *client.lock().unwrap() = stream.try_clone().ok();
                let (mut received, mut buffer) = (Vec::new(), [0; 1024]);
                while let Ok(count @ 1..) = stream.read(&mut buffer) {
                    received.extend(&buffer[..count]);
                    while let Some(length) =
                        length(&received).filter(|&length| length <= received.len())
                    {
                        let request: Vec<_> = received.drain(..length).collect();
                        heard.lock().unwrap().push((Instant::now(), request.clone()));
                        answer(&request, &mut stream);
                    }
                }
            }
        });
        mock
    }

    /// One that answers each line with what `answer` gives.
    pub fn text(mut answer: impl FnMut(&str) -> String + Send + 'static) -> Self {
        Self::lines(move |line, stream| drop(stream.write_all(answer(line).as_bytes())))
    }

    /// One that takes lines, and writes its own replies.
    pub fn lines(mut answer: impl FnMut(&str, &mut TcpStream) + Send + 'static) -> Self {
        Self::start(
            |bytes| bytes.iter().position(|byte| b"\r\n".contains(byte)).map(|end| end + 1),
            move |request, stream| {
                let line = str::from_utf8(request).unwrap().trim_end();
                if !line.is_empty() {
                    answer(line, stream);
                }
            },
        )
    }

    /// One that takes Modbus RTU requests, and writes its own replies.
    pub fn rtu(answer: impl FnMut(&[u8], &mut TcpStream) + Send + 'static) -> Self {
        Self::start(
            |bytes| {
                if [15, 16].contains(bytes.get(1)?) {
                    Some(9 + usize::from(*bytes.get(6)?))
                } else {
                    Some(8)
                }
            },
            answer,
        )
    }

    /// One that prints `line(n)` every so many milliseconds, from a moment after it is connected.
    pub fn printing(every: u64, line: impl FnMut(u64) -> Vec<u8> + Send + 'static) -> Self {
        Self::text(|_| String::new()).also_printing(every, line)
    }

    pub fn also_printing(
        self,
        every: u64,
        mut line: impl FnMut(u64) -> Vec<u8> + Send + 'static,
    ) -> Self {
        let client = Arc::downgrade(&self.client);
        thread::spawn(move || {
            let mut count = None;
            // The mock and its server hold the client, and this ends when the mock is dropped.
            while let Some(client) = client.upgrade().filter(|client| Arc::strong_count(client) > 2)
            {
                if let Some(stream) = &mut *client.lock().unwrap() {
                    drop(stream.write_all(&count.map_or(b"\n".into(), &mut line)));
                    count = Some(count.map_or(0, |count| count + 1));
                }
                thread::sleep(Duration::from_millis(every));
            }
        });
        self
    }

    /// The text requests so far.
    pub fn heard(&self) -> Vec<String> {
        self.heard_when().into_iter().map(|(_, line)| line).collect()
    }

    pub fn heard_when(&self) -> Vec<(Instant, String)> {
        let heard = self.heard.lock().unwrap();
        let lines = heard
            .iter()
            .map(|(when, bytes)| (*when, String::from_utf8_lossy(bytes).trim_end().to_owned()));
        lines.filter(|(_, line)| !line.is_empty()).collect()
    }

    /// Closes the connection. It takes the next.
    pub fn hang_up(&self) {
        let client = wait_for(|| "a connection".into(), || self.client.lock().unwrap().take());
        client.shutdown(std::net::Shutdown::Both).unwrap();
    }
}

pub fn with_crc(mut frame: Vec<u8>) -> Vec<u8> {
    let mut crc = 0xFFFF_u16;
    for &byte in &frame {
        crc ^= u16::from(byte);
        for _ in 0..8 {
            crc = if crc % 2 == 1 { (crc / 2) ^ 0xA001 } else { crc / 2 };
        }
    }
    frame.extend(crc.to_le_bytes());
    frame
}

/// A monitor of the usual rig, with a window of a second.
pub struct Watched {
    pub monitor: Background,
    pub folder: Folder,
    _scratch: Scratch,
}

impl Watched {
    /// `keys` are laid over the rig, and `mocks` stand for its instruments.
    pub fn start(keys: &str, mocks: &[&Mock], more: &[&str]) -> Self {
        let scratch = Scratch::new();
        scratch.write("base.toml", format!("{RIG}[steady]\nwindow = '1 s'\n"));
        let rig = scratch.write("rig.toml", format!("extends = 'base.toml'\n{keys}"));
        let ports = mocks.iter().flat_map(|mock| ["--port", &mock.port]);
        let monitor = Background::monitor(
            &rig,
            &scratch,
            &ports.chain(more.iter().copied()).collect::<Vec<_>>(),
        );
        Self { monitor, folder: Folder::of(&scratch), _scratch: scratch }
    }

    /// The different readings that the four thermometers have had, once there are so many `rows`.
    #[track_caller]
    pub fn readings(&self, rows: usize) -> [Vec<f64>; 4] {
        self.folder.wait_for_rows(rows);
        ["T1", "T2", "T3", "T4"].map(|name| {
            let mut readings: Vec<_> =
                self.folder.raw(name).into_iter().filter(|x| !x.is_nan()).collect();
            readings.sort_by(f64::total_cmp);
            readings.dedup();
            readings
        })
    }
}

/// A request, and when it came.
type Heard = (Instant, Vec<u8>);
