//! The formatter example, on its sample and on generated text.

use foresee::LeafKind;
use foresee_examples::jsonc::{Jsonc, format};
use foresee_tests::random::Random;

#[test]
fn comments_stay_where_they_were() {
    let wanted = r#"// Settings for an editor.
{
  "theme": "dark", // or "light"
  /* Sizes are
     in points. */
  "font": {
    "family": "Größe // Mono",
    "sizes": [
      10,
      12.5 /* headings */,
      1e2,
    ]
  },
  "plugins": [
    // none yet
  ],
  "keys": {},
  "remote": null
}
"#;
    let sample = include_str!("../../examples/samples/settings.jsonc");
    assert_eq!(format(sample).unwrap(), wanted);
    let from_windows = format!("\u{feff}{}", sample.replace('\n', "\r\n"));
    assert_eq!(format(&from_windows).unwrap(), wanted.replace('\n', "\r\n"));
    assert_eq!(format("[1 2] // c").unwrap_err().len(), 1);
}

#[test]
fn it_is_idempotent_and_keeps_every_token_and_comment_in_order() {
    let gaps = [
        "",
        "",
        " ",
        "\n",
        "\r\n",
        "\t",
        "/**/",
        "/* a\n// b */",
        "// c \n",
        "\n//\r",
        "\n\n/*d*/ ",
    ];
    for seed in 0..400 {
        let (random, mut text, mut pieces) = (&mut Random::new(seed), String::new(), Vec::new());
        let sentence = Jsonc::value().generator().generate(seed, 30).unwrap();
        for token in Jsonc::tokens(&sentence).map(|(_, span)| &sentence[span]).chain([""]) {
            for gap in [random.pick(&gaps), random.pick(&gaps), token] {
                text += gap;
                pieces.extend(Some(gap.trim()).filter(|piece| !piece.is_empty()));
            }
        }
        let formatted = format(&text).unwrap();
        assert_eq!(format(&formatted).unwrap(), formatted, "{text:?}");
        let (tree, _) = Jsonc::value().tree(&formatted);
        let kept = tree.tokens().filter(|leaf| leaf.kind() != LeafKind::Skipped);
        assert_eq!(Vec::from_iter(kept.map(|leaf| leaf.text().trim())), pieces, "{text:?}");
    }
}
