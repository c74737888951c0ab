//! Compiles the light controller's sketch for an Arduino Uno.

use std::{fs, path::Path};

use anyhow::Result;

use crate::{
    process::{Run, command},
    setup::system,
};

const PACKAGES: &str = "gcc-avr avr-libc arduino-core-avr";
const ARDUINO: &str = "/usr/share/arduino/hardware/arduino/avr";
#[rustfmt::skip]
const CORE: [&str; 8] = [
    "wiring.c", "wiring_digital.c", "hooks.c", "main.cpp", "HardwareSerial.cpp",
    "HardwareSerial0.cpp", "Print.cpp", "WMath.cpp",
];

/// Writes `target/firmware/luxamet.bin`, the contents of the chip's flash memory.
pub fn build() -> Result<()> {
    let compiler = system::program("avr-gcc", PACKAGES)?;
    if !Path::new(ARDUINO).exists() {
        system::install(PACKAGES)?;
    }
    fs::create_dir_all("target/firmware")?;
    let flags = format!(
        "-mmcu=atmega328p -DF_CPU=16000000L -Os -flto -Wall -Werror -Wl,--gc-sections \
         -I{ARDUINO}/cores/arduino -I{ARDUINO}/variants/standard -o target/firmware/luxamet.elf"
    );
    command(compiler, &flags)
        .args(CORE.map(|file| format!("{ARDUINO}/cores/arduino/{file}")))
        .args(["-x", "c++", "firmware/luxamet/luxamet.ino"])
        .run()?;
    command("avr-objcopy", "-O binary target/firmware/luxamet.elf target/firmware/luxamet.bin")
        .run()
}
