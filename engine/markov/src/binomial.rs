//! The exact binomial interval of Clopper and Pearson.

/// The chance of at least `hits` in `runs`, for a probability of at most `hits / runs`.
fn upper_tail(hits: f64, runs: f64, probability: f64) -> f64 {
    let ways =
        libm::lgamma(runs + 1.0) - libm::lgamma(hits + 1.0) - libm::lgamma(runs - hits + 1.0);
    let mut term =
        libm::exp(ways + hits * libm::log(probability) + (runs - hits) * libm::log1p(-probability));
    let (mut sum, mut count) = (0.0, hits);
    while term > sum * 1e-17 {
        sum += term;
        term *= (runs - count) / (count + 1.0) * probability / (1.0 - probability);
        count += 1.0;
    }
    sum
}

/// The probability at which `hits` or more in `runs` have the chance `risk`.
pub fn lower_limit(hits: u64, runs: u64, risk: f64) -> f64 {
    if hits == 0 {
        return 0.0;
    }
    let (mut low, mut high) = (0.0, hits as f64 / runs as f64);
    for _ in 0..50 {
        let middle = (low + high) / 2.0;
        if upper_tail(hits as f64, runs as f64, middle) < risk {
            low = middle
        } else {
            high = middle
        }
    }
    low
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn limits_match_closed_forms_and_tables() {
        assert!((lower_limit(10, 10, 0.025) - libm::pow(0.025, 0.1)).abs() < 1e-12);
        assert!((lower_limit(1, 50, 0.005) - (1.0 - libm::pow(0.995, 0.02))).abs() < 1e-12);
        assert!((lower_limit(5, 10, 0.025) - 0.187_086).abs() < 1e-6);
    }
}
