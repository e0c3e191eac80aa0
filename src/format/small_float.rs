//! The two encodings that fit three floats in a word (GL 3.3 §2.1.3, §2.1.4 and §3.8.3).

const EXPONENT_BIAS: i32 = 15;
const SPECIAL_EXPONENT: u32 = 31;
/// The mantissa width and the position of red, green and blue in the 11-11-10 encoding.
const FIELDS: [(u32, u32); 3] = [(6, 0), (6, 11), (5, 22)];
const SHARED_MANTISSA_BITS: i32 = 9;

fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

/// The exponent of a positive finite number.
fn floor_log2(value: f64) -> i32 {
    (value.to_bits() >> 52 & 0x7ff) as i32 - 1023
}

fn decode_unsigned(bits: u32, mantissa_bits: u32) -> f64 {
    let (exponent, mantissa) = (bits >> mantissa_bits & 31, bits & ((1 << mantissa_bits) - 1));
    let fraction = f64::from(mantissa) * power_of_two(-(mantissa_bits as i32));
    match exponent {
        0 => fraction * power_of_two(1 - EXPONENT_BIAS),
        SPECIAL_EXPONENT if mantissa == 0 => f64::INFINITY,
        SPECIAL_EXPONENT => f64::NAN,
        _ => (1.0 + fraction) * power_of_two(exponent as i32 - EXPONENT_BIAS),
    }
}

fn encode_unsigned(value: f64, mantissa_bits: u32) -> u32 {
    let infinity = SPECIAL_EXPONENT << mantissa_bits;
    if value.is_nan() {
        return infinity | 1;
    } else if value == f64::INFINITY {
        return infinity;
    } else if value <= 0.0 {
        return 0;
    }
    let exponent = floor_log2(value).clamp(1 - EXPONENT_BIAS, 16);
    // The leading one of a normal number carries into the exponent field, as does a mantissa that rounds up.
    let steps = (value * power_of_two(mantissa_bits as i32 - exponent)).round_ties_even() as u32;
    steps.saturating_add(((exponent + EXPONENT_BIAS - 1) as u32) << mantissa_bits).min(infinity - 1)
}

pub fn decode_11_11_10(word: u32) -> [f64; 3] {
    FIELDS.map(|(mantissa_bits, shift)| decode_unsigned(word >> shift, mantissa_bits))
}

pub fn encode_11_11_10(color: [f64; 3]) -> u32 {
    FIELDS
        .iter()
        .zip(color)
        .map(|(&(mantissa_bits, shift), value)| encode_unsigned(value, mantissa_bits) << shift)
        .sum()
}

pub fn decode_shared_exponent(word: u32) -> [f64; 3] {
    let scale = power_of_two((word >> 27) as i32 - EXPONENT_BIAS - SHARED_MANTISSA_BITS);
    [0, 9, 18].map(|shift| f64::from(word >> shift & 511) * scale)
}

pub fn encode_shared_exponent(color: [f64; 3]) -> u32 {
    const LARGEST: f64 = 65408.0;
    let color = color.map(|value| if value > 0.0 { value.min(LARGEST) } else { 0.0 });
    let brightest = color.into_iter().fold(0.0, f64::max);
    let mantissa = |value: f64, exponent: i32| {
        (value * power_of_two(EXPONENT_BIAS + SHARED_MANTISSA_BITS - exponent) + 0.5) as u32
    };
    let mut exponent = floor_log2(brightest).max(-EXPONENT_BIAS - 1) + 1 + EXPONENT_BIAS;
    if mantissa(brightest, exponent) == 1 << SHARED_MANTISSA_BITS {
        exponent += 1;
    }
    let [red, green, blue] = color.map(|value| mantissa(value, exponent));
    red | green << 9 | blue << 18 | (exponent as u32) << 27
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_eleven_bit_float_survives_a_round_trip() {
        for bits in 0..=SPECIAL_EXPONENT << 6 {
            assert_eq!(encode_unsigned(decode_unsigned(bits, 6), 6), bits);
        }
    }

    #[test]
    fn values_out_of_range_saturate() {
        assert_eq!(decode_11_11_10(encode_11_11_10([-1.0, 1e30, 1e30])), [0.0, 65024.0, 64512.0]);
        assert_eq!(decode_shared_exponent(encode_shared_exponent([f64::NAN, 1e30, -4.0])), [0.0, 65408.0, 0.0]);
    }

    #[test]
    fn a_shared_exponent_follows_the_brightest_component() {
        assert_eq!(encode_shared_exponent([1.0, 0.5, 0.0]), 256 | 128 << 9 | 16 << 27);
        assert_eq!(decode_shared_exponent(encode_shared_exponent([0.9999, 0.0, 0.0])), [1.0, 0.0, 0.0]);
    }
}
