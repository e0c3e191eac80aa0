//! The names by which a program asks for its variables (GL 4.6 §7.3.1.1).

use std::borrow::Cow;

/// The name that the API lists: an array's ends in `[0]`.
pub(super) fn listed(name: &str, array_length: Option<u32>) -> Cow<'_, str> {
    if array_length.is_some() { format!("{name}[0]").into() } else { name.into() }
}

/// Finds the variable and element that `name` stands for. `find` looks up a whole variable, and gives its array length.
pub(super) fn locate<T>(name: &[u8], find: impl Fn(&str) -> Option<(T, Option<u32>)>) -> Option<(T, u32)> {
    let name = str::from_utf8(name).ok()?;
    if let Some((variable, _)) = find(name) {
        return Some((variable, 0));
    }
    let (array, element) = split_subscript(name)?;
    let (variable, length) = find(array)?;
    (element < length?).then_some((variable, element))
}

/// A subscript is decimal, with no sign, space or leading zero.
fn split_subscript(name: &str) -> Option<(&str, u32)> {
    let (array, digits) = name.strip_suffix(']')?.rsplit_once('[')?;
    let is_plain = digits.bytes().all(|byte| byte.is_ascii_digit()) && (digits == "0" || !digits.starts_with('0'));
    Some((array, digits.parse().ok().filter(|_| is_plain)?))
}

/// What a query of a string's length gives: it counts the NUL, and is zero for no string.
pub(super) fn length_with_nul(length: usize) -> usize {
    if length == 0 { 0 } else { length + 1 }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn element(name: &str) -> Option<u32> {
        let find = |name: &str| match name {
            "s[1].array" => Some(((), Some(12))),
            "single" => Some(((), None)),
            _ => None,
        };
        locate(name.as_bytes(), find).map(|(_, element)| element)
    }

    #[test]
    fn an_array_is_found_by_its_name_or_an_element() {
        assert_eq!(["s[1].array", "s[1].array[0]", "s[1].array[11]"].map(element), [Some(0), Some(0), Some(11)]);
    }

    #[test]
    fn other_spellings_name_nothing() {
        for subscript in ["[12]", "[01]", "[+1]", "[-0]", "[ 1]", "[]", "[1", "[1][0]", "[4294967296]"] {
            assert_eq!(element(&format!("s[1].array{subscript}")), None, "{subscript}");
        }
        assert_eq!(["single[0]", "s[1]", "s"].map(element), [None; 3]);
    }
}
