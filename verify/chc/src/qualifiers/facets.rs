//! Directions in which a set of points has a flat side, from convex hulls of its projections.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::row::{Row, primitive};
use crate::scheduler::Work;
use crate::tuning::facets::{
    DIMENSION, MAX_FACETS, MAX_POINTS, MAX_PROJECTIONS, MODEST_SLOPE, SMALL_SLOPE, WHOLE_DIMENSION,
};

/// `normal . (1, x) >= 0`, and the vertices so far that make it an equality.
struct Facet {
    normal: Row,
    vertices: u128,
}

/// The outward normals of facets over the `free` columns, simple ones with many points on them first.
pub(crate) fn facet_directions(points: &[&[i64]], free: &[usize], work: &mut Work) -> Vec<Row> {
    let mut projections = subsets(free, DIMENSION.min(free.len()));
    if free.len() < 2 {
        return Vec::new();
    } else if projections.len() > MAX_PROJECTIONS {
        projections = subsets(free, DIMENSION - 1);
        projections.truncate(3 * MAX_PROJECTIONS);
    } else if (DIMENSION + 1..=WHOLE_DIMENSION).contains(&free.len()) {
        projections.push(free.to_vec());
    }
    let mut support = BTreeMap::<Row, usize>::new();
    for columns in projections {
        let project = |point: &&[i64]| {
            [1].into_iter()
                .chain(columns.iter().map(|&at| point[at].into()))
                .collect()
        };
        let mut shadow: Vec<Row> = points.iter().map(project).collect();
        shadow.sort_by_cached_key(|point| {
            (
                point.iter().map(|value| value.abs()).sum::<i128>(),
                point.clone(),
            )
        });
        shadow.dedup();
        shadow.truncate(MAX_POINTS);
        for Facet { normal, .. } in hull(&shadow, work).unwrap_or_default() {
            let on_it = shadow
                .iter()
                .filter(|point| dot(&normal, point) == Some(0))
                .count();
            let mut direction = vec![0; points[0].len()];
            columns
                .iter()
                .zip(&normal[1..])
                .for_each(|(&at, entry)| direction[at] = -entry);
            let direction = primitive(direction).0;
            // A constant of the rules may be a coefficient, but several large ones are an accident of sampling.
            let large: BTreeSet<_> = direction
                .iter()
                .map(|entry| entry.abs())
                .filter(|&entry| entry > MODEST_SLOPE)
                .collect();
            let is_small = direction.iter().all(|entry| entry.abs() <= SMALL_SLOPE);
            let is_plausible = large.len() <= 1 && (is_small || on_it > columns.len() + 1);
            if is_plausible
                && direction.iter().any(|&entry| entry != 0)
                && large.iter().all(|&entry| entry < 1 << 20)
            {
                let best = support.entry(direction).or_default();
                *best = on_it.max(*best);
            }
        }
    }
    let bits = |row: &Row| {
        row.iter()
            .map(|entry| (128 - entry.abs().leading_zeros()) as usize)
            .sum::<usize>()
    };
    let mut directions = Vec::from_iter(support);
    directions.sort_by_key(|(row, on_it)| Reverse(1000 * on_it / bits(row).pow(2)));
    directions
        .into_iter()
        .map(|(direction, _)| direction)
        .collect()
}

/// Stops growing once there are far more than anyone will use.
fn subsets(items: &[usize], size: usize) -> Vec<Vec<usize>> {
    let mut partial = vec![Vec::new()];
    for &item in items {
        let open = partial
            .iter()
            .filter(|subset| subset.len() < size)
            .take(1000);
        let extended: Vec<_> = open.map(|subset| [subset, &[item][..]].concat()).collect();
        partial.extend(extended);
    }
    partial.retain(|subset| subset.len() == size);
    partial
}

fn dot(a: &[i128], b: &[i128]) -> Option<i128> {
    a.iter()
        .zip(b)
        .try_fold(0i128, |sum, (a, b)| sum.checked_add(a.checked_mul(*b)?))
}

/// `p * a - q * b`, in lowest terms.
fn combine(p: i128, a: &[i128], q: i128, b: &[i128]) -> Option<Row> {
    let entries = a
        .iter()
        .zip(b)
        .map(|(a, b)| p.checked_mul(*a)?.checked_sub(q.checked_mul(*b)?));
    Some(primitive(entries.collect::<Option<_>>()?).0)
}

/// The double description method. When the hull gets too large, that of the points so far; `None` on overflow.
fn hull(points: &[Row], work: &mut Work) -> Option<Vec<Facet>> {
    let width = points.first()?.len();
    let mut lines: Vec<Row> = (0..width)
        .map(|one| (0..width).map(|at| i128::from(at == one)).collect())
        .collect();
    let mut facets = Vec::<Facet>::new();
    let mut vertex = 1u128;
    for point in points {
        *work += 1 + facets.len() as Work / 40;
        let sides: Vec<i128> = facets
            .iter()
            .map(|facet| dot(&facet.normal, point))
            .collect::<Option<_>>()?;
        if let Some(at) = lines.iter().position(|line| dot(line, point) != Some(0)) {
            let line = lines.swap_remove(at);
            let side = dot(&line, point)?;
            let normal: Row = line.iter().map(|entry| entry * side.signum()).collect();
            for line in &mut lines {
                *line = combine(side.abs(), line, dot(line, point)?, &normal)?;
            }
            for (facet, own) in facets.iter_mut().zip(sides) {
                *facet = Facet {
                    normal: combine(side.abs(), &facet.normal, own, &normal)?,
                    vertices: facet.vertices | vertex,
                };
            }
            facets.push(Facet {
                normal,
                vertices: vertex - 1,
            });
        } else if sides.iter().any(|&side| side < 0) {
            facets = cut(facets, &sides, vertex, width - lines.len(), work)?;
        } else {
            continue;
        }
        vertex <<= 1;
        if vertex == 0 || facets.len() > MAX_FACETS {
            break;
        }
    }
    Some(facets)
}

/// Replaces the facets that a new vertex lies beyond by facets through it.
fn cut(
    facets: Vec<Facet>,
    sides: &[i128],
    vertex: u128,
    rank: usize,
    work: &mut Work,
) -> Option<Vec<Facet>> {
    let mut result = Vec::new();
    for (outer, &below) in facets.iter().zip(sides).filter(|(_, side)| **side < 0) {
        *work += 1 + facets.len() as Work / 100;
        for (inner, &above) in facets.iter().zip(sides).filter(|(_, side)| **side > 0) {
            let ridge = outer.vertices & inner.vertices;
            let holders = facets
                .iter()
                .filter(|facet| facet.vertices & ridge == ridge);
            if ridge.count_ones() as usize + 2 >= rank && holders.count() == 2 {
                let normal = combine(above, &outer.normal, below, &inner.normal)?;
                result.push(Facet {
                    normal,
                    vertices: ridge | vertex,
                });
            }
        }
    }
    for (facet, &side) in facets
        .into_iter()
        .zip(sides)
        .filter(|(_, side)| **side >= 0)
    {
        result.push(Facet {
            vertices: facet.vertices | if side == 0 { vertex } else { 0 },
            ..facet
        });
    }
    Some(result)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_sides_of_a_cone() {
        let grid = (0..12).flat_map(|x| (0..40).map(move |y| [x, 7, y]));
        let cone: Vec<_> = grid
            .filter(|[x, _, y]| 2 * x <= *y && *y <= 3 * x)
            .collect();
        let points: Vec<_> = cone.iter().map(|point| &point[..]).collect();
        let mut directions = facet_directions(&points, &[0, 2], &mut 0);
        directions.sort();
        assert_eq!(directions, [[-3, 0, 1], [1, 0, 0], [2, 0, -1]]);
    }
}
