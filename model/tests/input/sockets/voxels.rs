//! `.vox` files are checked against `dot_vox`, which shares no code with our reader and writer.

use std::collections::BTreeMap;

use dot_vox::{DotVoxData, SceneNode};

use super::{load, open, pattern, tile};
use wfclab_model::input::Model;
use wfclab_model::{Grid, Output};

/// The colour at each place in the world, by the file's scene graph.
fn world(bytes: &[u8]) -> BTreeMap<[i32; 3], [u8; 3]> {
    let file = dot_vox::load_bytes(bytes).unwrap();
    let mut world = BTreeMap::new();
    for node in &file.scenes {
        let SceneNode::Transform { frames, child, .. } = node else { continue };
        let SceneNode::Shape { models, .. } = &file.scenes[*child as usize] else { continue };
        let (model, at) =
            (&file.models[models[0].model_id as usize], frames[0].position().unwrap());
        assert!(model.size.x.max(model.size.y).max(model.size.z) <= 256);
        for voxel in &model.voxels {
            let place = |at: i32, size: u32, within: u8| at - size as i32 / 2 + i32::from(within);
            let x = place(at.x, model.size.x, voxel.x);
            let y = place(at.y, model.size.y, voxel.y);
            let colour = file.palette[usize::from(voxel.i)];
            world
                .insert([x, y, place(at.z, model.size.z, voxel.z)], [colour.r, colour.g, colour.b]);
        }
    }
    world
}

/// A cube of 4 with a red voxel and a blue one, as `dot_vox` writes it.
fn two_voxels(scenes: Vec<SceneNode>) -> Vec<u8> {
    let colour = |r, b| dot_vox::Color { r, g: 0, b, a: 255 };
    let voxels = vec![
        dot_vox::Voxel { x: 0, y: 1, z: 2, i: 0 },
        dot_vox::Voxel { x: 3, y: 0, z: 0, i: 254 },
    ];
    let file = DotVoxData {
        version: 150,
        index_map: vec![],
        models: vec![dot_vox::Model { size: dot_vox::Size { x: 4, y: 4, z: 4 }, voxels }],
        palette: (0..256).map(|it| if it == 0 { colour(255, 0) } else { colour(0, 255) }).collect(),
        materials: vec![],
        scenes,
        layers: vec![],
    };
    let mut bytes = Vec::new();
    file.write_vox(&mut bytes).unwrap();
    bytes
}

fn two_voxel_set() -> Model {
    set_of(&two_voxels(vec![]))
}

fn set_of(voxels: &[u8]) -> Model {
    let set = format!("version = 1\n{}", tile("a", "voxels = 'a.vox'", &[]));
    load(set, &[("a.vox", voxels)]).unwrap()
}

fn filled_with(pattern: usize, [width, depth, layers]: [usize; 3]) -> Output {
    let grid = Grid::new_3d(width, depth, layers).unwrap();
    Output::new(grid, vec![pattern; grid.cells()]).unwrap()
}

#[test]
fn voxels_come_out_as_they_went_in_and_turn_anticlockwise() {
    let model = two_voxel_set();
    let written = |name| world(&model.to_vox(&filled_with(pattern(&model, name), [1; 3])).unwrap());
    assert_eq!(written("a 0"), [([-2, -1, 2], [255, 0, 0]), ([1, -2, 0], [0, 0, 255])].into());
    assert_eq!(written("a 1"), [([0, -2, 2], [255, 0, 0]), ([1, 1, 0], [0, 0, 255])].into());
}

#[test]
fn a_turn_in_the_scene_graph_is_applied() {
    // The rows (0, -1, 0), (1, 0, 0) and (0, 0, 1): a quarter turn anticlockwise.
    let frames = vec![dot_vox::Frame::new([("_r".into(), "17".into())].into_iter().collect())];
    let models = vec![dot_vox::ShapeModel { model_id: 0, attributes: Default::default() }];
    let turned = set_of(&two_voxels(vec![
        SceneNode::Transform { attributes: Default::default(), frames, child: 1, layer_id: 0 },
        SceneNode::Shape { attributes: Default::default(), models },
    ]));
    let written =
        |model: &Model, name| model.to_vox(&filled_with(pattern(model, name), [1; 3])).unwrap();
    assert_eq!(world(&written(&turned, "a 0")), world(&written(&two_voxel_set(), "a 1")));
}

#[test]
fn a_scene_over_256_voxels_a_side_is_cut_into_models_that_line_up() {
    let world = world(&two_voxel_set().to_vox(&filled_with(0, [65, 67, 2])).unwrap());
    assert_eq!(world.len(), 65 * 67 * 2 * 2);
    for (x, y) in (0..65).flat_map(|x| (0..67).map(move |y| (x, y))) {
        assert_eq!(world.get(&[4 * x - 130, 4 * y + 1 - 134, 6]), Some(&[255, 0, 0]));
    }
}

#[test]
fn what_cannot_be_a_vox_file_is_refused() {
    let refusal =
        |name, side| open(name).unwrap().check_vox(Grid::new_3d(side, side, side).unwrap());
    assert_eq!(refusal("octants", 92), Ok(()));
    assert!(refusal("octants", 93).unwrap_err().to_string().contains("92x92x92 would fit"));
    assert!(refusal("canals", 1).unwrap_err().to_string().contains("only a 3D socket set"));
}

#[test]
fn an_isometric_cube_is_a_hexagon_of_three_shades() {
    let unfloored = wfclab_model::input::Settings::default().ground(false);
    let model =
        wfclab_model::input::Input::open("octants").unwrap().entries()[0].load(&unfloored).unwrap();
    let output = filled_with(pattern(&model, "full 0"), [2; 3]);
    let picture = model.render(&output).unwrap();
    assert_eq!(model.picture_size(output.grid()), Ok(picture.dimensions().into()));
    let mut areas = BTreeMap::<_, usize>::new();
    picture.pixels().for_each(|pixel| *areas.entry(pixel.0).or_default() += 1);
    // The three faces and the background each take a quarter.
    assert_eq!(areas.into_values().collect::<Vec<_>>(), [picture.pixels().len() / 4; 4]);
}
