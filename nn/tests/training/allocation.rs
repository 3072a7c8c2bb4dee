//! The fused engine does not allocate in a step.

use graybox_nn::Shape;

use crate::problem::{Problem, fused};

#[test]
fn steps_and_evaluations_do_not_allocate() {
    let parts = [
        (Shape::new(3, 8, Some(8)), 1500),
        (Shape::new(5, 3, None), 40),
    ];
    for links in [0, 100] {
        let problem = Problem::random(&parts, 500, links, 0);
        let data = problem.data();
        for settings in fused() {
            let mut trainer = problem.trainer(&settings.batch(Some(256)));
            assert_ne!(
                allocation_counter::measure(|| trainer.run(&data, 0)).count_total,
                0
            );
            let later = allocation_counter::measure(|| {
                trainer.run(&data, 10);
                trainer.evaluate(&data);
            });
            assert_eq!(later.count_total, 0);
        }
    }
}
