//! Decides whether the layers hold three messages or one, and never passes off a fragment as a message.

use super::message::{self, Message};
use super::{Layer, MOST_OFF_HUE, Reading};
use crate::report::{Channel, Failure, Payload};
use crate::text::TextDecoder;

const LOST: &str = "its message is missing, since the layer is too faint or too damaged";

impl Reading {
    pub fn payloads(&self, decoder: TextDecoder) -> (Vec<Payload>, Vec<Failure>) {
        let mut payloads = Vec::new();
        let mut failures = Vec::new();
        for (channel, outcome) in self.outcomes(decoder) {
            match outcome {
                Ok(Message { bytes, text, part, .. }) => {
                    payloads.push(Payload { channel, bytes, text, part })
                }
                Err(reason) => failures.push(Failure { channel, reason }),
            }
        }
        (payloads, failures)
    }

    fn outcomes(&self, decoder: TextDecoder) -> Vec<(Channel, Result<Message, String>)> {
        let layers = self.by_channel();
        let failure = |layer: Option<&Layer>| match layer {
            Some(layer) => layer.failure(),
            None if self.layers_read() > 0 => LOST.to_owned(),
            None => "too many wrong modules for its error correction".to_owned(),
        };
        if self.layers_read() == 0 && self.layers.len() < 2 && self.off_hue < MOST_OFF_HUE {
            return vec![(Channel::All, Err(failure(self.layers.first())))];
        }
        let parse = |data: &[u8], layer: Option<&Layer>| message::parse(data, layer?.layout.version, decoder);
        let data = layers.map(|layer| layer?.data());
        let messages = [0, 1, 2].map(|c| parse(data[c].as_ref()?, layers[c]));
        if let [Some(red), Some(green), Some(blue)] = &data {
            if red == green && green == blue {
                let [message, ..] = messages;
                return vec![(
                    Channel::All,
                    message.ok_or_else(|| "its data are no valid message".to_owned()),
                )];
            }
            if !messages.iter().all(|message| message.as_ref().is_some_and(|message| message.padded))
                && let Some(joined) = parse(&[&red[..], green, blue].concat(), layers[0])
                && joined.padded
            {
                return vec![(Channel::All, Ok(joined))];
            }
        }
        // Odd padding is an encoder's quirk if all three layers parse. Otherwise it may mark a fragment.
        let all_parse = messages.iter().all(Option::is_some);
        let outcomes = messages.into_iter().zip(layers).map(|(message, layer)| match message {
            Some(message) if message.padded || all_parse => Ok(message),
            _ if layer.is_some_and(Layer::is_read) => {
                Err("it holds no whole message; one may run through all three layers".to_owned())
            }
            _ => Err(failure(layer)),
        });
        [Channel::Red, Channel::Green, Channel::Blue].into_iter().zip(outcomes).collect()
    }
}
