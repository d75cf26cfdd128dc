//! What a Verilog file declares and includes. This orders files and names unused modules; only the simulator says
//! what ran.

use std::collections::BTreeSet;

use crate::files::fingerprint;

/// Those of IEEE 1800.
const KEYWORDS: &str = "\
    accept_on alias always always_comb always_ff always_latch and assert assign assume automatic before begin bind \
    bins binsof bit break buf bufif0 bufif1 byte case casex casez cell chandle checker class clocking cmos config \
    const constraint context continue cover covergroup coverpoint cross deassign default defparam design disable dist \
    do edge else end endcase endchecker endclass endclocking endconfig endfunction endgenerate endgroup endinterface \
    endmodule endpackage endprimitive endprogram endproperty endspecify endsequence endtable endtask enum event \
    eventually expect export extends extern final first_match for force foreach forever fork forkjoin function \
    generate genvar global highz0 highz1 if iff ifnone ignore_bins illegal_bins implements implies import incdir \
    include initial inout input inside instance int integer interconnect interface intersect join join_any join_none \
    large let liblist library local localparam logic longint macromodule matches medium modport module nand negedge \
    nettype new nexttime nmos nor noshowcancelled not notif0 notif1 null or output package packed parameter pmos \
    posedge primitive priority program property protected pull0 pull1 pulldown pullup pulsestyle_ondetect \
    pulsestyle_onevent pure rand randc randcase randsequence rcmos real realtime ref reg reject_on release repeat \
    restrict return rnmos rpmos rtran rtranif0 rtranif1 s_always s_eventually s_nexttime s_until s_until_with \
    scalared sequence shortint shortreal showcancelled signed small soft solve specify specparam static string strong \
    strong0 strong1 struct super supply0 supply1 sync_accept_on sync_reject_on table tagged task this throughout time \
    timeprecision timeunit tran tranif0 tranif1 tri tri0 tri1 triand trior trireg type typedef union unique unique0 \
    unsigned until until_with untyped use uwire var vectored virtual void wait wait_order wand weak weak0 weak1 while \
    wildcard wire with within wor xnor xor";

#[derive(Debug, Clone, Default)]
pub(super) struct Outline {
    pub modules: Vec<Declared>,
    /// Where each one's `endmodule` starts, unless that is hidden, as by encryption.
    pub ends: Vec<Option<usize>>,
    /// Whether it holds the structs that pass between our modules.
    pub has_types: bool,
    pub packages: Vec<String>,
    /// The names that stand before `::`.
    pub scopes: BTreeSet<String>,
    pub includes: BTreeSet<String>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Declared {
    pub name: String,
    /// A digest of the rest of the module that ignores comments and spacing.
    pub body: String,
    /// Those that are named as ours are.
    pub ports: BTreeSet<String>,
}

pub(super) fn is_in_name(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || letter == '_'
}

pub(crate) fn is_keyword(word: &str) -> bool {
    KEYWORDS.split(' ').any(|keyword| keyword == word)
}

/// Names, strings and single marks, without comments.
pub(super) fn tokens(mut text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        let (rest, mut is_escaped) = (&text[first.len_utf8()..], false);
        let length = match first {
            '/' if rest.starts_with('/') => rest.find('\n'),
            '/' if rest.starts_with('*') => rest[1..].find("*/").map(|at| at + 3),
            '"' => {
                let closes = |letter| {
                    let closes = matches!(letter, '"' | '\n') && !is_escaped;
                    is_escaped = letter == '\\' && !is_escaped;
                    closes
                };
                rest.find(closes).map(|at| at + 1)
            }
            '\\' => rest.find(char::is_whitespace),
            _ if first == '`' || is_in_name(first) => rest.find(|letter| !is_in_name(letter) && letter != '$'),
            _ => Some(0),
        };
        let token;
        (token, text) = text.split_at(first.len_utf8() + length.unwrap_or(rest.len()));
        if !(first.is_whitespace() || first == '/' && token.len() > 1) {
            tokens.push(token);
        }
    }
    tokens
}

/// Where one of a text's [`tokens`] starts.
pub(super) fn place_in(text: &str, token: &str) -> usize {
    token.as_ptr().addr() - text.as_ptr().addr()
}

impl Outline {
    pub fn of(text: &str) -> Self {
        let mut tokens = tokens(text);
        // A lifetime may stand between a keyword and its name.
        tokens.dedup_by(|next, first| matches!((*first, *next), ("module" | "package", "automatic" | "static")));
        let mut outline = Self::default();
        for at in 0..tokens.len() {
            match tokens[at..] {
                ["module" | "macromodule", name, ref rest @ ..] if !name.starts_with('`') => {
                    let body = rest.split(|token| *token == "endmodule").next().unwrap_or_default();
                    let end = rest.get(body.len()).filter(|_| !body.contains(&"module"));
                    outline.ends.push(end.map(|token| place_in(text, token)));
                    let header = body.windows(2).take_while(|pair| *pair != [")", ";"]).map(|pair| pair[0].to_owned());
                    let ports = header.filter(|word| word.ends_with("_i") || word.ends_with("_o")).collect();
                    let (name, body) = (name.trim_start_matches('\\').into(), fingerprint([body.join(" ")]));
                    outline.modules.push(Declared { name, body, ports });
                }
                ["`define", "PPP_TYPES", ..] => outline.has_types = true,
                ["package", name, ..] => outline.packages.push(name.into()),
                ["`include", name, ..] => outline.includes.extend([name.trim_matches('"').into()]),
                [name, ":", ":", ..] => outline.scopes.extend([name.into()]),
                _ => {}
            }
        }
        outline
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_module_is_found_wherever_it_stands_and_is_the_same_in_any_layout() {
        let text = r#"/* module a; */ (* keep *) module automatic
            b; initial $display("module \" c // é"); endmodule module \d+ ; // module e
            initial $display ( "module \" c // é" ) ; endmodule : d  module f; endmodule /* module g"#;
        let found = Outline::of(text).modules;
        assert_eq!(Vec::from_iter(found.iter().map(|module| &module.name)), ["b", "d+", "f"]);
        assert!(found[0].body == found[1].body && found[1].body != found[2].body);
    }

    #[test]
    fn fuzz_verilog() {
        crate::files::fuzz::fuzz(&["`include \"a\\\"\" /**/ module \\m ; p::t x; // é\nendmodule"], |path| {
            let text = std::fs::read_to_string(path)?;
            assert!(Outline::of(&text).modules.len() <= text.matches("module").count());
            Ok(())
        });
    }
}
