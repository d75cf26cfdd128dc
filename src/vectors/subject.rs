//! The decoder or encoder that a set is for.

use super::{Field, Fields, Stimulus};
use crate::arith::{Foreign, MostNegativeInput, Numbers, Saturation};
use crate::code::MAX_LENGTH;
use crate::config::Config;
use crate::decode::{Conventions, Decoder, Open, Options};
use crate::error::{Error, Result, ensure};
use crate::hw::{Design, Setup, encoder};
use crate::sim::Medium;

#[derive(Debug, Clone)]
pub(crate) struct Subject {
    pub design: Design,
    /// What the set lets a bench compare.
    pub fields: Fields,
    /// Why our hardware is not this decoder, if it is not. The algorithm alone then gives the responses.
    pub beyond_hardware: Option<String>,
    /// What its noisy frames pass through.
    pub medium: Medium,
    options: Options,
}

impl Subject {
    /// Our own hardware.
    pub fn of_design(design: Design) -> Self {
        let options = Options::of_lists(design.list, true);
        Self { design, fields: Fields::DECODER, beyond_hardware: None, medium: Medium::Awgn, options }
    }

    /// The decoder of `config`, large enough for the codes of `variants` too.
    pub fn new(config: &Config, variants: &[Config]) -> Result<Self> {
        ensure!(
            matches!(config.numbers, Numbers::Fixed(_)),
            "a vector set holds fixed-point words, but decoder.arithmetic is {}",
            config.resolved["decoder"]["arithmetic"].as_str().unwrap_or_default()
        );
        ensure!(
            !config.options.adaptive,
            "decoder.adaptive is set, but a vector set is for one list size: make one for the list, and one with decoder.list_size 1"
        );
        let design = grown(config.design(), variants)?;
        let is_open = config.options.conventions.open != Open::NONE;
        ensure!(
            !is_open || config.options.both_stages_are_lists(),
            "conventions.open is for list decoders, so decoder.first and decoder.second must be `list`"
        );
        let refusal = [config].into_iter().chain(variants).find_map(|config| config.require_hardware().err());
        let refusal =
            refusal.or(is_open.then(|| Error::new("conventions.open is set, so the decoder may not be ours")));
        Ok(Self {
            design,
            fields: if refusal.is_some() { Fields::DECODER.without(Field::Cycles) } else { Fields::DECODER },
            beyond_hardware: refusal.map(|refusal| refusal.to_string()),
            medium: config.medium,
            options: config.options.clone(),
        })
    }

    /// The encoder of these codes. No key of a decoder bears on it, so its design has those of the example `small`.
    pub fn of_encoder(config: &Config, variants: &[Config]) -> Result<Self> {
        let small = Config::example("small")?;
        let least = Design::new(&config.code, small.options.list, small.format, 1, small.walk);
        let design = config.supports.map_or(least, |supports| Design { first_crc_bits: None, ..supports.sized(least) });
        let design = grown(design, variants)?;
        let refusal = [config].into_iter().chain(variants).find_map(|config| encoder::supports(&config.code).err());
        Ok(Self {
            fields: if refusal.is_some() { Fields::ENCODER.without(Field::Cycles) } else { Fields::ENCODER },
            beyond_hardware: refusal.map(|refusal| refusal.to_string()),
            ..Self::of_design(design)
        })
    }

    pub fn encodes(&self) -> bool {
        self.fields.are_an_encoders()
    }

    /// The same decoder, in a set that lets a bench compare no other fields than these.
    pub fn only(self, fields: Fields) -> Self {
        Self { fields: self.fields & fields, ..self }
    }

    /// The same decoder, of which only the algorithm is known.
    pub fn of_any_architecture(self) -> Self {
        let beyond_hardware = self.beyond_hardware.or(Some("the set is for any architecture".into()));
        Self { beyond_hardware, fields: self.fields.without(Field::Cycles), ..self }
    }

    pub(super) fn with_options(self, options: Options) -> Self {
        Self { options, ..self }
    }

    /// Whether an input word may be the most negative one.
    pub fn takes_most_negative(&self) -> bool {
        self.options.conventions.words.most_negative_input != MostNegativeInput::Never && !self.open().most_negative
    }

    pub fn conventions(&self) -> &Conventions {
        &self.options.conventions
    }

    /// The words in which the algorithm is observed.
    pub fn arithmetic(&self) -> Foreign {
        Foreign::new(self.design.format, self.options.conventions.words)
    }

    pub fn open(&self) -> Open {
        self.options.conventions.open
    }

    /// Whether a set may hold this frame: its answer, in the set's fields, does not depend on what is left open.
    pub fn stands(&self, stimulus: &Stimulus) -> bool {
        let llrs = || Vec::from_iter(self.llrs(&stimulus.words));
        self.open() == Open::NONE || self.decoder(&stimulus.setup).stands(&llrs(), self.fields.contains(Field::Metrics))
    }

    /// Takes out of a made frame what the decoder must not be given.
    pub fn admit(&self, stimulus: &mut Stimulus) {
        if !self.takes_most_negative() {
            // Where the channel keeps that word, the guard bits must not round to it.
            let format = self.options.conventions.words.at_the_input(self.design.format);
            let step = if format.saturation == Saturation::TwosComplement { 1 << format.guard_bits } else { 1 };
            let least = step - (1 << (format.input_bits() - 1));
            stimulus.words.iter_mut().for_each(|word| *word = least.max(*word));
        }
    }

    /// Whether its CRC flags cannot be worked out from the word that it puts out.
    pub fn hides_flags(&self) -> bool {
        self.options.conventions.blank_on_failure || self.options.first.threshold().is_some()
    }

    pub fn has_model(&self) -> bool {
        self.beyond_hardware.is_none()
    }

    /// The oldest version of the format that holds such a set.
    pub fn version(&self) -> u32 {
        match self.fields == Fields::DECODER && self.design.is_version_1() {
            _ if !self.design.is_version_2() || self.encodes() || self.open() != Open::NONE => 3,
            true => 1,
            false => 2,
        }
    }

    /// The algorithm, loaded with a code.
    pub fn decoder(&self, setup: &Setup) -> Decoder {
        let options = Options { early_stop: setup.early_stop, ..self.options.clone() };
        Decoder { code: setup.code.clone(), options, numbers: Numbers::Fixed(self.design.format) }
    }

    /// The real LLRs that arrive as exactly these input words.
    pub fn llrs(&self, words: &[i32]) -> impl Iterator<Item = f64> {
        let step = self.design.format.input_value(1);
        words.iter().map(move |&word| f64::from(word) * step)
    }
}

fn grown(design: Design, variants: &[Config]) -> Result<Design> {
    let design = variants.iter().fold(design, |design, variant| design.grown_for(&variant.code));
    ensure!(
        design.n <= MAX_LENGTH,
        "a core for these codes would take PPP codes of {}, but the most is {MAX_LENGTH}",
        design.n
    );
    Ok(design)
}
