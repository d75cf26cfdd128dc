//! The text of a wrapper: `ppp_adapter`, and the few signals that a DUT of one port style connects to.

use super::layout::{AnswerKind, LlrFormat, Order};
use super::ports::{Ports, Style};
use crate::error::{Result, ensure};
use crate::vectors::Field;
use crate::verify::outline::is_in_name;

const BENCH_PORTS: &str =
    "    input  logic clk_i, rst_ni, code_tvalid_i, code_tlast_i, llr_tvalid_i, llr_tlast_i, result_tready_i,
    input  logic [31:0] code_tdata_i,
    input  logic [`PPP_BEAT_BITS-1:0] llr_tdata_i,
    output logic code_tready_o, llr_tready_o, result_tvalid_o, result_tlast_o,
    output logic [31:0] result_tdata_o";

/// Two uplink blocks may together be longer than the design's N.
const SET_LENGTH: &str = "`ifdef PPP_LENGTH
  localparam int N = `PPP_LENGTH;
`else
  localparam int N = `PPP_N;
`endif";

const SEGMENTS: &str = "`ifdef PPP_MAX_SEGMENTS
  localparam int SEGMENTS = `PPP_MAX_SEGMENTS;
`else
  localparam int SEGMENTS = 2;
`endif
  localparam int JOIN_ROWS = $clog2(SEGMENTS);";

const LLRS: &str = "`ifdef PPP_SENT_BITS
  localparam int FRAME_LLRS = `PPP_SENT_BITS > N ? `PPP_SENT_BITS : N;
`else
  localparam int FRAME_LLRS = N;
`endif
  localparam int LLR_BITS = `PPP_INPUT_BITS;";

/// The adapter's names, and what an encoder's wrapper has in their place.
const ENCODER_NAMES: [(&str, &str); 7] = [
    ("llr_t", "payload_t"),
    ("result_t", "sent_t"),
    ("_llrs", "_bits"),
    ("llrs", "payload"),
    ("FRAME_LLRS", "FRAME_BITS"),
    ("*LLR_BITS", ""),
    ("LLR", "bit"),
];

/// The other ports of `ppp_adapter`, and what an input is tied to where the wrapper has no signal for it.
const ADAPTER_PORTS: &str = "family_o rnti_o segments_o n_o k_o sent_bits_o payload_bits_o first_payload_bits_o frozen_o \
    parity_checks_o tau_mask_o early_stop_o covers_payload_o crc_widths_o crc_polys_o crc_inits_o crc_masks_o scrambled_o \
    c_init_o scrambling_id_o scrambling_rnti_o ready_i=1'b1 start_o llrs_o \
    in_valid_o in_ready_i=1'b1 in_first_o in_last_o in_llrs_o in_frozen_o read_address_i=32'd0 read_llrs_o done_i=1'b0 bits_i \
    out_valid_i=1'b0 out_ready_o out_last_o write_address_i=32'd0 crc_passed_i=SEGMENTS'(0) stopped_early_i=1'b0 metrics_i=64'd0";

/// A width, the names that are declared with it, and what they mean. Each is named as a port of the adapter.
type Signals = (&'static str, &'static str, String);

impl Ports {
    fn signals_to_dut(&self) -> Vec<Signals> {
        let end = self.order.end();
        let mut signals = vec![
            ("[2:0]", "family", "0 PPP, 1 polar; 5G's 2 PDCCH, 3 PBCH, 4 uplink control".into()),
            ("[31:0]", "payload_bits, sent_bits", "A, which leaves out the CRCs, and E".into()),
            ("[15:0]", "rnti", "what masks the first CRC".into()),
            (
                "",
                "scrambled",
                format!("your {} must {}scramble", self.fields().owner(), if self.encoder { "" } else { "de" }),
            ),
            ("[30:0]", "c_init", "of the scrambling sequence".into()),
            ("[15:0]", "scrambling_id, scrambling_rnti", "the two parts of c_init".into()),
            ("", "early_stop", "a frame may end when a CRC before its last has failed".into()),
            ("[JOIN_ROWS:0]", "segments", "of a PPP code, or 2 for two uplink blocks".into()),
            ("[31:0]", "n, k", "the length, and the unfrozen bits, of all segments".into()),
            ("[N-1:0]", "frozen, parity_checks", format!("1 where a position is such, position 0 in the {end} bit")),
            ("[N/2*JOIN_ROWS-1:0]", "tau_mask", "a PPP code's: 1 where an XOR is kept, the top join's first".into()),
            ("[32*SEGMENTS-1:0]", "crc_widths, crc_polys, crc_inits, crc_masks", "the first CRC's in [31:0]".into()),
            ("", "start", "the code and the frame are steady from before this until the answer".into()),
        ];
        let row = "[LANES*LLR_BITS-1:0]";
        signals.extend(match self.style {
            Style::Parallel => vec![("[FRAME_LLRS*LLR_BITS-1:0]", "llrs", format!("LLR 0 in the {end} bits"))],
            Style::Serial | Style::Stream => vec![
                ("", "in_valid, in_first, in_last", "the first beat comes after start".into()),
                (row, "in_llrs", format!("the earliest LLR in the {end} bits")),
                ("[LANES-1:0]", "in_frozen", "the bits of frozen that have the same indices".into()),
            ],
            Style::Memory => {
                vec![(row, "read_llrs", format!("LLRs from LANES * read_address on, the first in the {end} bits"))]
            }
        });
        signals
            .retain(|(_, names, _)| !self.encoder || *names != "early_stop" && (self.takes_u || *names != "in_frozen"));
        if self.output() == Style::Stream {
            signals.push(("", "out_ready, out_last", "out_last says that the next beat should be the last".into()));
        }
        signals
    }

    fn signals_from_dut(&self) -> Vec<Signals> {
        let (answer, end) = (self.answer().description(), self.answer_order.unwrap_or(self.order).end());
        let bits = format!("{answer}, the first in the {end} bit");
        let gives = |field| self.gives.contains(&field);
        let (output, has_done) = (self.output(), matches!(self.output(), Style::Parallel | Style::Memory));
        let signals = [
            (self.ready, "", "ready", "start waits for it"),
            (self.style == Style::Stream, "", "in_ready", "a beat passes when this and in_valid are high"),
            (self.style == Style::Memory, "[31:0]", "read_address", "read_llrs follows after READ_LATENCY cycles"),
            (has_done, "", "done", "the answer is whole in the cycle in which this rises"),
            (!has_done, "", "out_valid", "bits holds the next part of the answer"),
            (output == Style::Memory, "", "out_valid", "bits is written"),
            (output == Style::Memory, "[31:0]", "write_address", "bits is the part from OUT_BITS * write_address on"),
            (true, "[OUT_BITS-1:0]", "bits", &bits),
            (
                gives(Field::Crc),
                "[SEGMENTS-1:0]",
                "crc_passed",
                "[0] is the first CRC's; taken with the end of the answer",
            ),
            (gives(Field::StoppedEarly), "", "stopped_early", "taken with the end of the answer"),
            (gives(Field::Metrics), "[63:0]", "metrics", "the first or only stage's in [31:0], else 0"),
        ];
        let used = signals.into_iter().filter(|(is_used, ..)| *is_used);
        used.map(|(_, width, names, what)| (width, names, what.into())).collect()
    }

    fn parameters(&self) -> Vec<String> {
        let switches = [
            ("STREAMS_IN", matches!(self.style, Style::Serial | Style::Stream)),
            ("STALLS_IN", self.style == Style::Stream),
            ("SIGN_MAGNITUDE", self.llr_format == LlrFormat::SignMagnitude),
            ("NEGATE", self.negate),
            ("TAKES_U", self.takes_u),
            ("MSB_FIRST", self.order == Order::MsbFirst),
            ("ANSWER_MSB_FIRST", self.answer_order.unwrap_or(self.order) == Order::MsbFirst),
            ("GIVES_CRC", self.gives.contains(&Field::Crc)),
            ("SYSTEMATIC", self.systematic),
            ("BIT_REVERSED", self.bit_reversed),
        ];
        let named = ["N", "SEGMENTS", "FRAME_LLRS", "LLR_BITS", "LANES", "OUT_BITS"].into_iter();
        let named = named.filter(|name| !self.encoder || *name != "LLR_BITS");
        let named = Vec::from_iter(named.map(|name| format!(".{name}({})", self.renamed(name))));
        let chosen = [
            format!(".START_CYCLES({})", self.start_cycles),
            format!(".READ_LATENCY({})", self.read_latency),
            format!(".ANSWER(\"{}\")", self.answer().name()),
            format!(".OUTPUT(\"{}\")", self.output().name()),
        ];
        let switches = switches.map(|(name, is_on)| format!(".{name}({})", u8::from(is_on)));
        [&named[..], &chosen, &switches].concat()
    }

    fn renamed(&self, text: &str) -> String {
        let names = ENCODER_NAMES.iter().filter(|_| self.encoder);
        names.fold(text.into(), |text, (ours, its)| text.replace(ours, its))
    }

    /// A module of this name, to which only the DUT's instance has to be added.
    pub(crate) fn wrapper(&self, name: &str) -> Result<String> {
        self.check()?;
        ensure!(
            name.chars().all(is_in_name) && name.starts_with(|letter: char| !letter.is_ascii_digit()),
            "`{name}` cannot be the name of a module; give one with --name"
        );
        let (to_dut, from_dut) = (self.signals_to_dut(), self.signals_from_dut());
        let names: Vec<&str> = to_dut.iter().chain(&from_dut).flat_map(|(_, names, _)| names.split(", ")).collect();
        let streams = BENCH_PORTS
            .split([' ', ',', '\n'])
            .filter(|word| word.ends_with("_i") || word.ends_with("_o") || *word == "rst_ni");
        let streams = streams.map(|port| format!(".{port}({})", self.renamed(port)));
        let connections = Vec::from_iter(streams.chain(ADAPTER_PORTS.split(' ').map(|port| {
            let (port, tied) = port.split_once('=').unwrap_or((port, ""));
            let signal = &port[..port.len() - 2];
            format!(".{port}({})", self.renamed(if names.contains(&signal) { signal } else { tied }))
        })));
        let declared = |signals: &[Signals]| -> String {
            let line = |(width, names, what): &Signals| {
                let declaration = self.renamed(&format!("{} {names};", format!("wire {width}").trim_end()));
                format!("  {declaration:<57} // {}\n", self.renamed(what))
            };
            signals.iter().map(line).collect()
        };
        let length = self.length.map_or(SET_LENGTH.into(), |length| format!("  localparam int N = {length};"));
        let (ports, owner) = (self.renamed(BENCH_PORTS), self.fields().owner());
        let frame = match (self.encoder, self.takes_u) {
            (true, true) => "  localparam int FRAME_BITS = N;",
            (true, false) => "  localparam int FRAME_BITS = `PPP_PAYLOAD_BITS;",
            (false, _) => LLRS,
        };
        let out_bits = match (self.out_bits, self.output(), self.answer()) {
            (Some(bits), ..) => bits.to_string(),
            (None, Style::Parallel, AnswerKind::Sent) => "`PPP_SENT_BITS".into(),
            (None, Style::Parallel, AnswerKind::Payload) => "`PPP_PAYLOAD_BITS".into(),
            (None, Style::Parallel, _) => "N".into(),
            (None, ..) => "1".into(),
        };
        let (parameters, connections, lanes) = (wrapped(&self.parameters()), wrapped(&connections), self.lanes);
        let (to_dut, from_dut) = (declared(&to_dut), declared(&from_dut));
        Ok(format!(
            "// pppolar wrapper, version 1. Add your {owner} at the end.
`include \"design.svh\"

module {name} (
{ports}
);
{length}
{SEGMENTS}
{frame}
  localparam int LANES = {lanes}, OUT_BITS = {out_bits};

  // For your {owner}'s inputs, with clk_i and rst_ni, which is active low. Use those that it has.
{to_dut}
  // For your {owner}'s outputs. Each must be driven.
{from_dut}
  ppp_adapter #(
{parameters}
  ) u_adapter (
{connections}
  );

  // Your {owner} goes here.
endmodule
"
        ))
    }
}

/// A list over indented lines.
fn wrapped(items: &[String]) -> String {
    let mut lines = vec![String::new()];
    for item in items {
        match lines.last_mut() {
            Some(line) if line.len() + item.len() < 110 => line.extend([" ", item, ","]),
            _ => lines.push(format!(" {item},")),
        }
    }
    format!("     {}", lines.join("\n     ").trim_end_matches(','))
}
