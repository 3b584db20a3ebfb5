use wfclab_model::{Direction, Grid};

use crate::assert_refused;

/// Every grid with sides of 1, 2, 3 or 5, wrapped in every way.
pub(crate) fn small_grids() -> impl Iterator<Item = Grid> {
    (0..512usize).map(|code| {
        let [width, height, layers] = [0, 2, 4].map(|shift| [1, 2, 3, 5][code >> shift & 3]);
        Grid::new_3d(width, height, layers)
            .unwrap()
            .wrapping([6, 7, 8].map(|it| code >> it & 1 == 1))
    })
}

#[test]
fn cells_count_in_reading_order_and_then_by_layer() {
    let grid = Grid::new_3d(4, 3, 2).unwrap();
    assert_eq!([[1, 0, 0], [0, 1, 0], [0, 0, 1]].map(|it| grid.cell(it)), [1, 4, 12]);
    assert!((0..24).all(|cell| grid.cell(grid.position(cell)) == cell));
    assert_eq!(format!("{grid} {}", grid.describe(23)), "4x3x2 (3, 2, 1)");
    let flat = Grid::new(4, 3).unwrap();
    assert_eq!(format!("{flat} {}", flat.describe(11)), "4x3 (3, 2)");
}

#[test]
fn each_axis_wraps_by_itself() {
    let grid = Grid::new_3d(4, 3, 2).unwrap();
    let around = |wrap| Direction::ALL.map(|it| grid.wrapping(wrap).neighbour(0, it));
    assert_eq!(around([true, false, false]), [Some(1), Some(3), Some(4), None, Some(12), None]);
    assert_eq!(around([false, true, true]), [Some(1), None, Some(4), Some(8), Some(12), Some(12)]);
}

#[test]
fn a_step_back_undoes_a_step() {
    for grid in small_grids() {
        for (cell, direction) in (0..grid.cells()).flat_map(|it| Direction::ALL.map(|to| (it, to)))
        {
            let there = grid.neighbour(cell, direction);
            assert!(there.is_none_or(|it| grid.neighbour(it, direction.opposite()) == Some(cell)));
        }
    }
}

#[test]
fn a_box_holds_each_near_cell_once_with_its_shortest_distance() {
    for grid in small_grids() {
        for (centre, radius) in [(0, 1), (grid.cells() / 2, 0), (grid.cells() - 1, 2), (0, 9)] {
            let along = |cell: usize, axis: usize| {
                let direct = grid.position(cell)[axis].abs_diff(grid.position(centre)[axis]);
                if grid.wrap()[axis] { direct.min(grid.size()[axis] - direct) } else { direct }
            };
            let all =
                (0..grid.cells()).map(|it| (it, along(it, 0).max(along(it, 1)).max(along(it, 2))));
            let mut found = grid.around(centre, radius);
            found.sort_unstable();
            assert_eq!(found, Vec::from_iter(all.filter(|it| it.1 <= radius)), "{grid:?}");
        }
    }
}

#[test]
fn empty_and_huge_grids_are_refused() {
    assert_refused(Grid::new(0, 5), "no cells");
    assert_refused(Grid::new_3d(usize::MAX, usize::MAX, 0), "no cells");
    assert_refused(Grid::new(100_000, 100_000), "would fit");
    assert_refused(Grid::new_3d(usize::MAX / 2 + 2, 2, 1), "over the limit");
    assert_eq!(Grid::new(16_384, 16_384).unwrap().cells(), Grid::MAX_CELLS);
}
