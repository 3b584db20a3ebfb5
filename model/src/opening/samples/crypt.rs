//! A built-in level: a crypt in a character a cell, and a tile for each character.

use super::level_art::LevelArt;
use crate::opening::entry::Entry;

const PALETTE: [(u8, u32); 19] = [
    (b'k', 0x1B1A2B),
    (b'r', 0x2B2A45),
    (b'R', 0x37365A),
    (b'f', 0xC9B794),
    (b'F', 0xD6C6A4),
    (b'j', 0xB7A482),
    (b'w', 0x3F86B8),
    (b'W', 0x7DBBDD),
    (b'm', 0x6F9B55),
    (b'M', 0x4C7A45),
    (b's', 0x8B8CA3),
    (b'S', 0xE4E2EC),
    (b't', 0x5B5B78),
    (b'b', 0x8F5632),
    (b'B', 0x5E3620),
    (b'y', 0xF7C948),
    (b'g', 0x39C06B),
    (b'x', 0xE2483D),
    (b'X', 0x8E2330),
];

const FLOOR: &str = "FFFFFFFj Fffffffj Fffffffj Fffffffj Fffffffj Fffffffj Fffffffj jjjjjjjj";

/// A row a word. The floor shows through dots.
const TILES: [(&str, &str); 9] = [
    ("#", "RRRkRRRR rrrkrrrr rrrkrrrr kkkkkkkk RRRRRRRk rrrrrrrk rrrrrrrk kkkkkkkk"),
    (".", FLOOR),
    ("~", "wwwwwwww wWWwwwww wwwWwwww wwwwwwww wwwwwwww wwwwwWWw Wwwwwwww wwwwwwww"),
    ("\"", ".m...m.. mMm.mMm. .m..mm.. ..m...m. .mMm.mMm mmM..mm. .m..m... ...mMm.."),
    ("O", "..ssss.. .sSSSSs. sSSSSSst sSSSSsst sSSSssst .sSsssst ..sttttj ...jjjj."),
    ("+", "BBBBBBBB BbbBbbbB BbbBbbbB BbbBbybB BbbBbybB BbbBbbbB BbbBbbbB BBBBBBBB"),
    ("$", "........ .BBBBBB. BbbbbbbB ByyyyyyB BbbyybbB BbbbbbbB BBBBBBBB .jjjjjj."),
    ("<", "gggggggg gkkkkSSg gkkkkSsg gkkSSssg gkkSsssg gSSssssg gSsssssg gggggggg"),
    (">", "xxxxxxxx xSSkkkkx xsSkkkkx xssSSkkx xsssSkkx xXsssSSx xXXsssSx xxxxxxxx"),
];

const CRYPT: LevelArt =
    LevelArt { text: include_str!("crypt.txt"), palette: &PALETTE, tiles: &TILES, backdrop: FLOOR };

pub(super) fn entry(name: &str) -> Entry {
    let mut entry = CRYPT.entry(name);
    entry.settings = entry.settings.n(3).symmetry(8).size([48, 48, 1]);
    entry
}
