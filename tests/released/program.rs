//! A program against the first release's whole Rust interface. Like the files beside it, it never changes.

use pppolar::{Bits, Code, Config, Decoded, Decoder, Error, Result};

fn is_shareable<T: Clone + std::fmt::Debug + Send + Sync + 'static>() {}

#[test]
fn a_rust_program_of_the_first_release_works() -> Result<()> {
    is_shareable::<(Code, Config, Decoded, Decoder, Error)>();
    for name in ["default", "small", "fast", "conventional", "segmented"] {
        let config: Config = Config::example(name)?.with(&["decoder.list_size=2"])?;
        let (code, decoder): (&Code, Decoder) = (config.code(), config.decoder());
        let sent: Bits = (0..code.payload_bits()).map(|index| index % 3 == 0).collect();
        let llrs: Vec<f64> = code.encode(&sent)?.iter().map(|bit| if *bit { -2.0 } else { 2.0 }).collect();
        assert_eq!(llrs.len(), code.length());
        let Decoded { payload, crc, stopped_early, metrics, attempts, .. } = decoder.decode(&llrs)?;
        assert_eq!((payload, crc, stopped_early, metrics, attempts), (sent, [true; 2], false, [0.0; 2], 1));
    }
    assert_eq!(Config::from_yaml("code: {n: 1024}")?.code(), Config::example("default")?.code());
    let error: Box<dyn std::error::Error> = Config::from_file("absent.yaml").unwrap_err().into();
    assert!(error.to_string().contains("absent.yaml"));
    Ok(())
}
