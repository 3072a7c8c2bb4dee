//! Opens the gray box: trains a network alone, and prints the ratios in its first layer.

use graybox::nn::ndarray::Array2;
use graybox::nn::{Clauses, Data, Error, Literal, Network, Settings, Shape, Trainer};

fn main() -> Result<(), Error> {
    let grid: Vec<[f32; 3]> = (-15..=15)
        .flat_map(|x| (-15..=15).map(move |y| [x as f32, y as f32, 1.0]))
        .collect();
    let mut clauses = Clauses::default();
    for (&[x, y, _], point) in grid.iter().zip(0..) {
        clauses.push(
            &[Literal {
                network: 0,
                point,
                positive: 3.0 * x + y > 0.0 && x - 2.0 * y > 4.0,
            }],
            1.0,
        );
    }
    let data = Data::new(&[Array2::from(grid).view()], &clauses)?;

    let network = Network::random(Shape::new(3, 4, Some(4)), 0);
    let mut trainer = Trainer::new(vec![network], &Settings::default().rate(0.01));
    trainer.run(&data, 5_000);
    println!("{:?}", trainer.evaluate(&data));

    let network = &trainer.networks()[0];
    for (unit, priority) in network
        .first_layer()
        .rows()
        .into_iter()
        .zip(network.priorities())
    {
        println!(
            "x : y : 1 = 1 : {:.2} : {:.2}   priority {priority:.0}",
            unit[1] / unit[0],
            unit[2] / unit[0]
        );
    }
    Ok(())
}
