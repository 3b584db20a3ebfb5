//! A built-in level that is seen from the side. It starts at `S`, and its goal is `G`.

use super::level_art::LevelArt;
use crate::opening::entry::Entry;

const PALETTE: [(u8, u32); 23] = [
    (b's', 0x8FD0F2),
    (b'c', 0xFFFFFF),
    (b'C', 0xD3EAF9),
    (b'h', 0x7DBFC4),
    (b'H', 0x9AD6CF),
    (b'g', 0x5DBB46),
    (b'G', 0x9BE05A),
    (b'k', 0x2F7D3F),
    (b'K', 0x1F5638),
    (b'd', 0x9A6238),
    (b'D', 0x7A4A2C),
    (b'e', 0xBA8250),
    (b'b', 0x4A2E22),
    (b'w', 0x3A86CF),
    (b'W', 0x2F6FB8),
    (b'y', 0xFFD83D),
    (b'Y', 0xD9941E),
    (b'r', 0xE2483D),
    (b'R', 0xA3302F),
    (b't', 0x8B8CA3),
    (b'T', 0xD5D6E2),
    (b'f', 0xFFD2A6),
    (b'n', 0x27336B),
];

const SKY: &str = "ssssssss ssssssss ssssssss ssssssss ssssssss ssssssss ssssssss ssssssss";

/// A row a word. The sky shows through dots.
const TILES: [(&str, &str); 43] = [
    ("-", SKY),
    ("(", "........ ........ .....ccc ....cccc .ccccccc cccccccc cCCccccC .CCCCCCC"),
    ("*", "..cccc.. .cccccc. cccccccc cccccccc cccccccc cccccccc CccccccC CCCCCCCC"),
    (")", "........ ........ cc...... ccc.cc.. ccccccc. cccccccc CccCCccC CCCCCCC."),
    ("/", ".......H ......HH .....HHh ....HHhh ...HHhhh ..HHhhhh .HHhhhhh HHhhhhhh"),
    ("\\", "h....... hh...... hhh..... hhhh.... hhhhh... hhhhhh.. hhhhhhh. hhhhhhhh"),
    ("^", "........ ........ ........ ........ ........ ..HHHh.. .HHHhhh. HHhhhhhh"),
    ("%", "hhhhhhhh hhhhhhhh hhhHhhhh hhHhhhhh hhhhhhhh hhhhhhhh hhhhhhhh hhhhhhhh"),
    ("=", "GGGGGGGG gGgggGgg gggggggg kggkkggk DkkDDkkD dDDddDDd dddddddd dddddddd"),
    ("[", "..GGGGGG .GGggGgg Gggggggg gggkkggk kkkDDkkD bDDddDDd bDdddddd bDdddddd"),
    ("]", "GGGGGG.. ggGggGG. gggggggG kggkkggg DkkDDkkk dDDddDDb ddddddDb ddddddDb"),
    ("#", "dddddddd dedddddd ddddddDd dddddddd dddDdddd ddddddde dddddddd dDdddddd"),
    (":", "dddddddd dddddddd ddeeeddd deeeeedd deeeeDdd ddDDDddd dddddddd dddddddd"),
    ("{", "bDdddddd bDdddddd bDDdddDd bDdddddd bDdedddd bDdddddd bDDddddd bDdddddd"),
    ("}", "ddddddDb ddddddDb dDdddDDb ddddddDb ddddedDb ddddddDb dddddDDb ddddddDb"),
    ("~", "........ ........ cc....cc wwccccww wwwwwwww wwwwwwww wWWwwwww wwwwwwww"),
    ("w", "wwwwwWWw wwwwwwww WwWwWwWw wWwWwWwW WWWWWWWW WWwwWWWW WWWWWWWW WWWWWWWW"),
    ("<", ".GGGGGGG GgggGggg kgkkggkk .kDDkkDD .bdddddd ..bDDdDD ...bbbbb ........"),
    ("_", "GGGGGGGG gGgggGgg kggkkggk DkkDDkkD dddddddd DdDDDdDD bbbDbbbb ...b...."),
    (">", "GGGGGGG. gggGgggG kkggkkgk DDkkDDk. ddddddb. DDdDDb.. bbbbb... ........"),
    ("o", "........ ...YY... ..YyyY.. .YycyyY. .YycyyY. .YyyyyY. ..YyyY.. ...YY..."),
    ("B", "rrrbrrrr RRRbRRRR RRRbRRRR bbbbbbbb rrrrrrrb RRRRRRRb RRRRRRRb bbbbbbbb"),
    ("$", "YYYYYYYb YyyyyyYb YyyccyYb YyccccYb YyyccyYb YyyyyyYb YYYYYYYb bbbbbbbb"),
    ("1", "........ ........ .......G .......G ......GG ......GG ...GGGGk ..GGGGGg"),
    ("2", "........ .GGGGGG. kGGGGGGG GGggkggg gGgggggg gggggggg gggggggg gggkgggg"),
    ("3", "........ ........ K....... G....... kK...... Gg...... gggGG... gggGGK.."),
    ("4", "..GGgggg .GkgggGg .GGgggkg .kkkkkkg ..kkkkkk ..kkkkkk ...KKKKK ........"),
    ("5", "gggggggk gggggggg gggggGgg ggkggkkk kkkkkkkk kkkkkkkk kkkkkkKK .KKKKKK."),
    ("6", "ggGgkk.. gggkkkK. gggkkkK. kkkkkKK. kkkkkK.. kkkkKK.. KKKKK... ........"),
    ("|", "..bDdb.. ..bDdb.. ..bDeb.. ..bDdb.. ..bDdb.. ..bdDb.. ..bDdb.. ..bDdb.."),
    ("A", "...kK... ...kK... ..gkKK.. ..kkKK.. .gkkkKK. ..kkKK.. .gkkkKK. gkkkkKKK"),
    ("M", "..kkKK.. .gkkkKK. gkkkkKKK .kkkKKK. gkkkkKKK kkKKKKKK ...Db... ...Db..."),
    ("p", "nnnnnnnn nTTttttt nTcTtttt nTTttttt nnnnnnnn .nTTtttt .nTcTttt .nTcTttt"),
    ("q", "nnnnnnnn ttttnttn tttttntn ttttnttn nnnnnnnn tttnttn. ttttntn. tttnttn."),
    ("l", ".nTcTttt .nTcTttt .nTcTttt .nTcTttt .nTcTttt .nTcTttt .nTcTttt .nTcTttt"),
    ("j", "ttttntn. tttnttn. ttttntn. tttnttn. ttttntn. tttnttn. ttttntn. tttnttn."),
    ("m", "........ ........ ...GG... ..GggG.. .GgggkG. GgrggggG ggggkrgk kgkkkkkk"),
    ("v", "........ ........ .r...... ryr...c. .r...cyc .k....c. .kg..gk. .k....k."),
    ("x", "........ ........ .T...T.. .T...T.. .Tt..Tt. TTt.TTt. TTttTTtt nnnnnnnn"),
    ("S", ".n...n.. .nnnnn.. .ncncn.. .nnfnn.. .yyyyyy. n.nnn.Y. .nnnn... ..n.n..."),
    ("F", ".yy..... .Trrrr.. .Trrrrrr .Trrcrrr .TrrrRR. .TRRR... .Tt..... .Tt....."),
    ("i", ".Tt..... .Tt..... .Tt..... .Tt..... .Tt..... .Tt..... .Tt..... .Tt....."),
    ("G", ".Tt..... .Tt..... .Tt..... .Tt..... yyyy.... YyyY.... TTTTt... ttttt..."),
];

const RIDGE: LevelArt =
    LevelArt { text: include_str!("ridge.txt"), palette: &PALETTE, tiles: &TILES, backdrop: SKY };

pub(super) fn entry(name: &str) -> Entry {
    let mut entry = RIDGE.entry(name);
    entry.settings = entry.settings.ground(true).size([128, 16, 1]);
    entry
}
