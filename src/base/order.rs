//! The order in which to work out things that are made from each other.

/// The numbers below `count`, each after all of its `sources`; or else those on a circle, in its order.
pub fn sources_first(
    count: usize,
    sources: impl Fn(usize) -> Vec<usize>,
) -> Result<Vec<usize>, Vec<usize>> {
    let (mut order, mut is_placed) = (Vec::with_capacity(count), vec![false; count]);
    for start in 0..count {
        let mut path = vec![start];
        while let Some(&last) = path.last().filter(|&&last| !is_placed[last]) {
            let Some(source) = sources(last).into_iter().find(|&source| !is_placed[source]) else {
                is_placed[last] = true;
                order.extend(path.pop());
                continue;
            };
            if let Some(first) = path.iter().position(|&earlier| earlier == source) {
                return Err(path.split_off(first));
            }
            path.push(source);
        }
    }
    Ok(order)
}
