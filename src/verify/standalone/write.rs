//! Writes the folder. No path or name of the user's reaches its script or lists.

use std::collections::BTreeMap;
use std::path::Path;

use super::design::{Copied, Standalone};
use super::{DIGEST_START, digest_of};
use crate::error::{Context, Result};
use crate::files::StagedFolder;
use crate::vectors::{DESIGN, Field, Fields, VectorSet};
use crate::verify::library::named;
use crate::verify::options::BenchOptions;
use crate::verify::outline::{Outline, place_in, tokens};
use crate::verify::simulator::{FENCE, OURS, TYPES, VERILATOR_FLAGS};
use crate::verify::user_files::{filled, plain_name};

impl Standalone {
    pub fn write(&self, set: &VectorSet, options: &BenchOptions, fields: Fields, out: &Path) -> Result<()> {
        let (sources, mut files) = (&self.sources, BTreeMap::<String, Vec<u8>>::new());
        let mut list = Vec::from_iter([".", OURS, "yours"].map(|folder| format!("+incdir+{folder}")));
        list.push("+define+PPP_FOLDER".into());
        let dut =
            |define: &String| define.strip_prefix("PPP_DUT=").map(|name| format!("PPP_DUT={}", self.renamed(name)));
        list.extend(sources.defines.iter().map(|define| format!("+define+{}", dut(define).unwrap_or(define.clone()))));
        list.push(format!("{OURS}/before.sv"));
        list.extend(sources.library.get(TYPES).map(|_| format!("{OURS}/{TYPES}")));

        let (mut witnesses, mut ours) = (0, Vec::new());
        for (index, Copied { file, is_compiled, includes }) in self.yours.iter().enumerate() {
            let text = self.marked(&file.text, &file.outline.ends, witnesses, includes);
            let name = format!("yours/{}", plain_name(index, &file.path));
            // An encrypted file need not be text.
            let bytes = if text == file.text { std::fs::read(&file.path).in_file(&file.path)? } else { text.into() };
            witnesses += file.outline.modules.len();
            list.extend(is_compiled.then(|| name.clone()));
            files.insert(name, bytes);
        }
        list.push(format!("{OURS}/after.sv"));
        for (&name, text) in sources.library.iter().filter(|(name, _)| **name != DESIGN && !name.ends_with(".vlt")) {
            let Outline { modules, ends, .. } =
                if name.starts_with(sources.top) { Outline::default() } else { Outline::of(text) };
            let marked =
                if name.contains(".sv") { self.marked(text, &ends, witnesses, &BTreeMap::new()) } else { text.clone() };
            witnesses += modules.len();
            ours.extend(modules.into_iter().map(|module| module.name));
            list.extend((name.ends_with(".sv") && name != TYPES).then(|| format!("{OURS}/{name}")));
            files.insert(format!("{OURS}/{name}"), marked.into());
        }
        let mut vhdl_list = String::new();
        for (index, (path, _)) in (self.yours.len()..).zip(&self.vhdl) {
            let name = format!("yours/{}", plain_name(index, path));
            vhdl_list += &format!("{name}\n");
            files.insert(name, std::fs::read(path).in_file(path)?);
        }
        files.extend(["before", "after"].map(|name| (format!("{OURS}/{name}.sv"), FENCE.into())));
        files.extend([("files.f".into(), (list.join("\n") + "\n").into()), ("vhdl.f".into(), vhdl_list.into())]);

        let staged = StagedFolder::if_free(out)?;
        let mut digests =
            Vec::from_iter(files.iter().map(|(name, bytes)| (name.clone(), digest_of(DIGEST_START, bytes))));
        for name in set.file_names() {
            let (from, copy) = (set.folder.join(name), staged.path(name));
            std::fs::copy(&from, &copy).in_file(&from)?;
            // The bench holds the other files to the digests in these.
            if [DESIGN, "set.hex", "response.hex"].contains(&name) {
                digests.push((name.into(), digest_of(DIGEST_START, &std::fs::read(&copy).in_file(&from)?)));
            }
        }
        let expected = digests.iter().map(|(name, digest)| format!("  expect_file(\"{name}\", 32'h{digest:08x});"));
        let header = [
            ("modules", witnesses.to_string()),
            ("witness", self.witness()),
            ("digest", self.digest.clone()),
            ("release", env!("CARGO_PKG_VERSION").into()),
            ("ours", ours.join(",")),
            ("files", Vec::from_iter(expected).join("\n")),
        ];
        files.insert(format!("{OURS}/ppp_folder.svh"), filled(include_str!("folder.svh"), &header).into());
        let BenchOptions { stalls, resets, seed, timeout, .. } = options;
        let cycles = if fields.contains(Field::Cycles) { "" } else { " +no_cycles" };
        let plusargs =
            format!("+stall={stalls} +resets={resets} +seed={seed} +timeout={}{cycles}", timeout.unwrap_or(0));
        let script = [("top", sources.top.into()), ("plusargs", plusargs), ("verilator", VERILATOR_FLAGS.into())];
        files.insert("run.sh".into(), filled(include_str!("run.sh"), &script).into());

        [OURS, "yours"].into_iter().try_for_each(|folder| std::fs::create_dir(staged.path(folder))).in_file(out)?;
        for (name, bytes) in files {
            std::fs::write(staged.path(&name), bytes).in_file(&out.join(&name))?;
        }
        staged.commit()
    }

    /// A module that was compiled for another folder finds no such variable.
    fn witness(&self) -> String {
        format!("ppp_ran_{}", &self.digest[..8])
    }

    fn renamed(&self, name: &str) -> String {
        let is_ours = name.starts_with("ppp_") && name != self.sources.top && named(name) != [None; 2];
        if is_ours { format!("{name}_{}", &self.digest[..8]) } else { name.into() }
    }

    /// With its modules' witnesses from number `first` on, and the folder's names. Every line keeps its number.
    fn marked(&self, text: &str, ends: &[Option<usize>], first: usize, includes: &BTreeMap<String, usize>) -> String {
        let (mut marked, mut copied, mut before) = (String::new(), 0, "");
        for token in tokens(text) {
            let place = place_in(text, token);
            marked += &text[copied..place];
            if let Some(module) =
                (token == "endmodule").then(|| ends.iter().position(|&end| end == Some(place))).flatten()
            {
                marked += &format!("initial {}.{}[{}] = 1'b1; ", self.sources.top, self.witness(), first + module);
            }
            marked += &match includes.get(token.trim_matches('"')).filter(|_| before == "`include") {
                Some(&index) => format!("\"{}\"", plain_name(index, &self.yours[index].file.path)),
                None => token
                    .strip_prefix('\\')
                    .map_or_else(|| self.renamed(token), |name| format!("\\{}", self.renamed(name))),
            };
            (copied, before) = (place + token.len(), token);
        }
        marked + &text[copied..]
    }
}
