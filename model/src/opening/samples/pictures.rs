//! The built-in pictures, a letter a pixel.

use crate::files::picture::Picture;

/// A picture as rows of letters, and the colour of each letter as `0xRRGGBB`.
pub(super) struct Art {
    pub(super) palette: &'static [(u8, u32)],
    pub(super) rows: &'static str,
}

impl Art {
    pub(super) fn draw(&self) -> Picture {
        let mut colours = [0; 256];
        self.palette.iter().for_each(|&(letter, rgb)| colours[usize::from(letter)] = rgb);
        draw_letters(self.rows, |letter| colours[usize::from(letter)])
    }
}

/// A pixel per letter, and a row per word.
pub(super) fn draw_letters(rows: &str, colour_of: impl Fn(u8) -> u32) -> Picture {
    let rows: Vec<&[u8]> = rows.split_whitespace().map(str::as_bytes).collect();
    Picture::from_fn(rows[0].len() as u32, rows.len() as u32, |x, y| {
        opaque(colour_of(rows[y as usize][x as usize])).into()
    })
}

pub(super) fn opaque(rgb: u32) -> [u8; 4] {
    (rgb << 8 | 0xFF).to_be_bytes()
}

pub(super) const MAZE: Art = Art {
    palette: &[(b'.', 0xF4EBD9), (b'#', 0x22384F)],
    rows: "
        #######.####
        #.....#....#
        #.###.####.#
        #...#......#
        ###.########
        ....#.......
        #####.#####.
        #.....#...#.
        #.#####.#.##
        #.......#...",
};

pub(super) const WEAVE: Art = Art {
    palette: &[
        (b'.', 0xF7EFDF),
        (b'r', 0xB23A2E),
        (b'R', 0xF28F5F),
        (b't', 0x17565F),
        (b'T', 0x4FB8B0),
    ],
    rows: "
        ....................
        .rrrrrrrrrrrrr......
        .rRRRRRRRRRRRr......
        .rRrrrrrrrrrRr......
        .rRr.......rRr......
        .rRr.......rRr......
        .rRr..tttttrRrttttt.
        .rRr..tTTTTrRrTTTTt.
        .rRr..tTtttrRrtttTt.
        .rRr..tTt..rRr..tTt.
        .rRr..tTt..rRr..tTt.
        .rRrrrtTtrrrRr..tTt.
        .rRRRRtTtRRRRr..tTt.
        .rrrrrtTtrrrrr..tTt.
        ......tTt.......tTt.
        ......tTt.......tTt.
        ......tTtttttttttTt.
        ......tTTTTTTTTTTTt.
        ......ttttttttttttt.
        ....................",
};

pub(super) const DUNGEON: Art = Art {
    palette: &[
        (b'.', 0x1B1A2B),
        (b'#', 0x6F7391),
        (b'_', 0xE6D5B0),
        (b'+', 0xC8552B),
        (b'=', 0xA8916A),
        (b'~', 0x4FA3C7),
    ],
    rows: "
        ....=..............=..
        .###+#######..#####+#.
        .#_________#..#_____#.
        .#_________#..#_____#.
        =+___~~~___+==+_____+=
        .#___~~~___#..#_____#.
        .#_________#..#_____#.
        .#_________#..#_____#.
        .######+####..##+####.
        .......=........=.....
        .......=........=.....
        .######+#...####+####.
        .#______#...#_______#.
        .#______#...#_______#.
        .#______+===+_______#.
        .#______#...#___#___#.
        .#______#...#_______#.
        .#______#...#_______#.
        .###+####...#######+#.
        ....=..............=..",
};

pub(super) const MEADOW: Art = Art {
    palette: &[
        (b'.', 0xCDEAF5),
        (b'g', 0x3E8E4B),
        (b'G', 0x6DBE45),
        (b's', 0x7A5236),
        (b'r', 0xE5484D),
        (b'y', 0xFFC93C),
        (b'v', 0x8E5BD0),
        (b'w', 0xFFFFFF),
    ],
    rows: "
        ..........................
        ..........................
        ...r.............www......
        ..ryr.....v.....wwwww.....
        ...r.....vwv..............
        ...g......v............y..
        ...g.G....g......r....yry.
        ...gG...G.g.....ryr....y..
        ...g.....Gg......r.....g..
        .G.g......g......g.....g.G
        ..Gg.....gg....G.g.....gG.
        ...gg...gg......Gg....gg..
        ....gg.gg........gg..gg...
        .....ggg....y.....g.gg....
        ......g....yry....ggg...v.
        ....G.g.....y......g...vwv
        .....Gg.....g......g.G..v.
        ......g.G...g.G....gG...g.
        ......gG....gG...G.g....g.
        ......g.....g.....Gg....g.
        ......g..G..g......g....g.
        GGGGGGGGGGGGGGGGGGGGGGGGGG
        ssssssssssssssssssssssssss",
};

pub(super) const ISLANDS: Art = Art {
    palette: &[
        (b'.', 0x1F5F8B),
        (b'-', 0x4FB3CF),
        (b's', 0xF2DFA7),
        (b'g', 0x7FBF5A),
        (b'F', 0x2F7D4A),
    ],
    rows: "
        ........................
        .......-------..........
        .....-----------........
        ....----sssss----.......
        ...---sssgggsss-----....
        ...--ssgggggggss-------.
        ..---sgggFFFgggss-------
        ..--ssggFFFFFgggssss----
        ..--sggFFFFFFFggggsss---
        ..--sggFFFFFFFggggssss--
        ..--sggFFFFFFgggggssss--
        ..--ssggFFFFggggggssss--
        ..---sggggggggggggssss--
        ...--ssggggggsssssssss--
        ...---sssgggss--sssss---
        ....----sssss----------.
        .....-----------.----...
        .......-------..........",
};

pub(super) const TOWN: Art = Art {
    palette: &[
        (b'.', 0x8CC269),
        (b'=', 0xE3D2A4),
        (b'r', 0xC8503C),
        (b'b', 0x46689B),
        (b'w', 0xFBF3E0),
        (b'o', 0x3A3F58),
        (b'd', 0x7A4B2B),
        (b'T', 0x2E7045),
        (b't', 0x4C9A52),
        (b'~', 0x5FB6DD),
        (b'y', 0xF0C24B),
        (b'f', 0xB98A3C),
        (b'p', 0xF7B2C4),
    ],
    rows: "
        ....=.................=..............
        ....=...rrrrr....tt...=...bbbbb...t..
        .tt.=..rrrrrrr..tTTT..=..bbbbbbb.tTT.
        tTT.=..wwwwwww..TTTT..=..wwwwwww.TTT.
        .d..=..wowdwow...TT...=..wowdwow..d..
        ....=..wwwdwww...d....=..wwwdwww.....
        ....=.....=...........=.....=........
        =====================================
        .........=.................=.........
        ..bbb....=.yyyyyyy....b....=...rrr...
        .bbbbb...=.fffffff...bbb...=..rrrrr..
        .wwwww...=.yyyyyyy...www...=..wwwww..
        .wodow.p.=.fffffff...wow...=..wodow..
        .wwdww...=.yyyyyyy...www...=..wwdww..
        ...=.....=...........wdw...=....=....
        ...=.....=............=....=....=....
        ...==============================....
        ....=.................=..............
        ....=..~~~~....yyy....=...rrr...rrr..
        .p..=.~~~~~~..yyyyy...=..rrrrr.rrrrr.
        ....=.~~~~~~..fofof...=..wowow.wowow.
        ....=..~~~~...ffdff...=..wwdww.wwdww.
        ....=...........=.....=....=.....=...
        ....==============================...
        ....=.................=..............",
};

pub(super) const TRACES: Art = Art {
    palette: &[(b'.', 0x0F4C3A), (b'-', 0x3FA66B), (b'o', 0xF2C94C)],
    rows: "
        ..-......-..
        ..-.ooo..-..
        ..-.o.o..-..
        ..-.ooo..-..
        ..-..-...-..
        ..-..-...-..
        ..-..-...-..
        ---..-...---
        .....-......
        .....-......
        ..--------..
        ..-......-..",
};
