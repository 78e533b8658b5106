//! Writes a piece for two hands as MusicXML, with a repeat sign at its end.

use super::midi::Piece;
use super::tune::chords;

const DIVISIONS: f64 = 2.0;

fn staff(bar: &str, number: usize) -> String {
    let notes = chords(bar).flat_map(|(names, length)| {
        let value = match length {
            ..1.0 => "<type>eighth</type>",
            ..2.0 => "<type>quarter</type>",
            ..3.0 => "<type>half</type>",
            _ => "<type>half</type><dot/>",
        };
        names.into_iter().enumerate().map(move |(index, name)| {
            let chord = if index > 0 { "<chord/>" } else { "" };
            let alter = if name.contains('#') { "<alter>1</alter>" } else { "" };
            let pitch = format!("<pitch><step>{}</step>{alter}<octave>{}</octave></pitch>", &name[..1], &name[name.len() - 1..]);
            let duration = length * DIVISIONS;
            format!("   <note>{chord}{pitch}<duration>{duration}</duration><voice>{number}</voice>{value}<staff>{number}</staff></note>\n")
        })
    });
    notes.collect()
}

pub fn piece(&Piece { title, beats, sharps, tempo, lines }: &Piece) -> String {
    let opening = format!(
        r#"   <attributes>
    <divisions>{DIVISIONS}</divisions>
    <key><fifths>{sharps}</fifths></key>
    <time><beats>{beats}</beats><beat-type>4</beat-type></time>
    <staves>2</staves>
    <clef number="1"><sign>G</sign><line>2</line></clef>
    <clef number="2"><sign>F</sign><line>4</line></clef>
   </attributes>
   <sound tempo="{tempo}"/>
"#
    );
    let closing = "   <barline location=\"right\"><repeat direction=\"backward\"/></barline>\n";
    let bars: Vec<(&str, &str)> = lines[0].1.split('|').zip(lines[1].1.split('|')).collect();
    let measures = bars.iter().zip(1..).map(|(&(right, left), number)| {
        let (before, after) = (
            if number == 1 { opening.as_str() } else { "" },
            if number == bars.len() { closing } else { "" },
        );
        let backup = format!("   <backup><duration>{}</duration></backup>\n", f64::from(beats) * DIVISIONS);
        format!(
            "  <measure number=\"{number}\">\n{before}{}{backup}{}{after}  </measure>\n",
            staff(right, 1),
            staff(left, 2)
        )
    });
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<score-partwise version="4.0">
 <work><work-title>{title}</work-title></work>
 <part-list><score-part id="P1"><part-name>Piano</part-name></score-part></part-list>
 <part id="P1">
{} </part>
</score-partwise>
"#,
        measures.collect::<String>()
    )
}
