//! Turns frames into what the command and the labs draw: angles, and the colours of a crystal map.

pub mod angles;
pub mod map_colours;
