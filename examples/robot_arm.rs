//! Inverse kinematics: the two poses in which a planar arm with links of lengths 2 and 1 reaches a point.

use escalier::prelude::*;
use num_traits::ToPrimitive;

fn main() -> escalier::Result<()> {
    // The cosine and sine of each link's direction.
    let ring = Ring::<Rational, DegRevLex, 4>::new(["c1", "s1", "c2", "s2"]);
    let poses = |x: &str, y: &str| {
        let system = format!("c1^2 + s1^2 - 1, c2^2 + s2^2 - 1, 2c1 + c2 - {x}, 2s1 + s2 - {y}");
        ring.ideal(ring.parse_system(&system)?).real_solutions(12)
    };

    let found = poses("1.5", "1.2")?;
    for pose in &found {
        let [c1, s1, c2, s2] = [0, 1, 2, 3].map(|index| pose[index].lower().to_f64().unwrap_or(f64::NAN));
        let (first, second) = (s1.atan2(c1), s2.atan2(c2));
        println!(
            "The links point at {:.6}° and {:.6}°; c1 is in {}.",
            first.to_degrees(),
            second.to_degrees(),
            pose[0]
        );
        assert!((2.0 * first.cos() + second.cos() - 1.5).hypot(2.0 * first.sin() + second.sin() - 1.2) < 1e-10);
    }
    // At full stretch the two poses are one, and beyond it there is none.
    assert_eq!([found.len(), poses("1.8", "2.4")?.len(), poses("3", "0.001")?.len()], [2, 1, 0]);
    Ok(())
}
