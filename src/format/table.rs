//! The storage formats, one row each. A row is built by a constructor of [`crate::info`].

use crate::info::Kind::{Float, Sint, Snorm, Uint, Unorm};
use crate::info::{FormatInfo, array, compressed, depth, depth_stencil, packed, small_floats, stencil};
use crate::layout::Scalar::{F16, F32, I8, I16, I32, U8, U16, U32};
use crate::layout::{BGRA, Encoding, Packing, R, RG, RGB, RGBA};

macro_rules! formats {
    ($($name:ident = $number:literal => $info:expr,)*) => {
        /// How an image is stored on the device. Names and numbers are those of `VkFormat`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[repr(u8)]
        pub enum Format {
            $($name = $number,)*
        }

        impl Format {
            pub const ALL: &[Self] = &[$(Self::$name,)*];

            pub const fn info(self) -> &'static FormatInfo {
                match self {
                    $(Self::$name => const { &$info },)*
                }
            }
        }
    };
}

formats! {
    R4G4B4A4UnormPack16 = 2 => packed(Unorm, RGBA, Packing::BITS_4_4_4_4),
    B4G4R4A4UnormPack16 = 3 => packed(Unorm, BGRA, Packing::BITS_4_4_4_4),
    R5G6B5UnormPack16 = 4 => packed(Unorm, RGB, Packing::BITS_5_6_5),
    R5G5B5A1UnormPack16 = 6 => packed(Unorm, RGBA, Packing::BITS_5_5_5_1),
    A1R5G5B5UnormPack16 = 8 => packed(Unorm, BGRA, Packing::BITS_1_5_5_5_REVERSED),
    R8Unorm = 9 => array(Unorm, R, U8),
    R8Snorm = 10 => array(Snorm, R, I8),
    R8Uint = 13 => array(Uint, R, U8),
    R8Sint = 14 => array(Sint, R, I8),
    R8G8Unorm = 16 => array(Unorm, RG, U8),
    R8G8Snorm = 17 => array(Snorm, RG, I8),
    R8G8Uint = 20 => array(Uint, RG, U8),
    R8G8Sint = 21 => array(Sint, RG, I8),
    R8G8B8A8Unorm = 37 => array(Unorm, RGBA, U8),
    R8G8B8A8Snorm = 38 => array(Snorm, RGBA, I8),
    R8G8B8A8Uint = 41 => array(Uint, RGBA, U8),
    R8G8B8A8Sint = 42 => array(Sint, RGBA, I8),
    R8G8B8A8Srgb = 43 => array(Unorm, RGBA, U8).srgb(Self::R8G8B8A8Unorm),
    B8G8R8A8Unorm = 44 => array(Unorm, BGRA, U8),
    B8G8R8A8Srgb = 50 => array(Unorm, BGRA, U8).srgb(Self::B8G8R8A8Unorm),
    A2R10G10B10UnormPack32 = 58 => packed(Unorm, BGRA, Packing::BITS_2_10_10_10_REVERSED),
    A2B10G10R10UnormPack32 = 64 => packed(Unorm, RGBA, Packing::BITS_2_10_10_10_REVERSED),
    A2B10G10R10UintPack32 = 68 => packed(Uint, RGBA, Packing::BITS_2_10_10_10_REVERSED),
    R16Unorm = 70 => array(Unorm, R, U16),
    R16Snorm = 71 => array(Snorm, R, I16),
    R16Uint = 74 => array(Uint, R, U16),
    R16Sint = 75 => array(Sint, R, I16),
    R16Sfloat = 76 => array(Float, R, F16),
    R16G16Unorm = 77 => array(Unorm, RG, U16),
    R16G16Snorm = 78 => array(Snorm, RG, I16),
    R16G16Uint = 81 => array(Uint, RG, U16),
    R16G16Sint = 82 => array(Sint, RG, I16),
    R16G16Sfloat = 83 => array(Float, RG, F16),
    R16G16B16A16Unorm = 91 => array(Unorm, RGBA, U16),
    R16G16B16A16Snorm = 92 => array(Snorm, RGBA, I16),
    R16G16B16A16Uint = 95 => array(Uint, RGBA, U16),
    R16G16B16A16Sint = 96 => array(Sint, RGBA, I16),
    R16G16B16A16Sfloat = 97 => array(Float, RGBA, F16),
    R32Uint = 98 => array(Uint, R, U32),
    R32Sint = 99 => array(Sint, R, I32),
    R32Sfloat = 100 => array(Float, R, F32),
    R32G32Uint = 101 => array(Uint, RG, U32),
    R32G32Sint = 102 => array(Sint, RG, I32),
    R32G32Sfloat = 103 => array(Float, RG, F32),
    R32G32B32Uint = 104 => array(Uint, RGB, U32),
    R32G32B32Sint = 105 => array(Sint, RGB, I32),
    R32G32B32Sfloat = 106 => array(Float, RGB, F32),
    R32G32B32A32Uint = 107 => array(Uint, RGBA, U32),
    R32G32B32A32Sint = 108 => array(Sint, RGBA, I32),
    R32G32B32A32Sfloat = 109 => array(Float, RGBA, F32),
    B10G11R11UfloatPack32 = 122 => small_floats(Encoding::Float11_11_10, [11, 11, 10, 0]),
    E5B9G9R9UfloatPack32 = 123 => small_floats(Encoding::SharedExponent, [9, 9, 9, 0]),
    D16Unorm = 124 => depth(Unorm, 16, Encoding::Array(U16)),
    X8D24UnormPack32 = 125 => depth(Unorm, 24, Encoding::Packed(Packing::LOW_24_BITS)),
    D32Sfloat = 126 => depth(Float, 32, Encoding::Array(F32)),
    S8Uint = 127 => stencil(),
    D24UnormS8Uint = 129 => depth_stencil(Unorm, 24, 4),
    D32SfloatS8Uint = 130 => depth_stencil(Float, 32, 8),
    Bc1RgbUnormBlock = 131 => compressed(Unorm, 8, [5, 6, 5, 0], Self::R8G8B8A8Unorm),
    Bc1RgbSrgbBlock = 132 => compressed(Unorm, 8, [5, 6, 5, 0], Self::R8G8B8A8Srgb).srgb(Self::Bc1RgbUnormBlock),
    Bc1RgbaUnormBlock = 133 => compressed(Unorm, 8, [5, 6, 5, 1], Self::R8G8B8A8Unorm),
    Bc1RgbaSrgbBlock = 134 => compressed(Unorm, 8, [5, 6, 5, 1], Self::R8G8B8A8Srgb).srgb(Self::Bc1RgbaUnormBlock),
    Bc2UnormBlock = 135 => compressed(Unorm, 16, [5, 6, 5, 4], Self::R8G8B8A8Unorm),
    Bc2SrgbBlock = 136 => compressed(Unorm, 16, [5, 6, 5, 4], Self::R8G8B8A8Srgb).srgb(Self::Bc2UnormBlock),
    Bc3UnormBlock = 137 => compressed(Unorm, 16, [5, 6, 5, 8], Self::R8G8B8A8Unorm),
    Bc3SrgbBlock = 138 => compressed(Unorm, 16, [5, 6, 5, 8], Self::R8G8B8A8Srgb).srgb(Self::Bc3UnormBlock),
    Bc4UnormBlock = 139 => compressed(Unorm, 8, [8, 0, 0, 0], Self::R8Unorm),
    Bc4SnormBlock = 140 => compressed(Snorm, 8, [8, 0, 0, 0], Self::R8Snorm),
    Bc5UnormBlock = 141 => compressed(Unorm, 16, [8, 8, 0, 0], Self::R8G8Unorm),
    Bc5SnormBlock = 142 => compressed(Snorm, 16, [8, 8, 0, 0], Self::R8G8Snorm),
    Etc2R8G8B8UnormBlock = 147 => compressed(Unorm, 8, [8, 8, 8, 0], Self::R8G8B8A8Unorm),
    Etc2R8G8B8SrgbBlock = 148 => compressed(Unorm, 8, [8, 8, 8, 0], Self::R8G8B8A8Srgb).srgb(Self::Etc2R8G8B8UnormBlock),
    Etc2R8G8B8A1UnormBlock = 149 => compressed(Unorm, 8, [8, 8, 8, 1], Self::R8G8B8A8Unorm),
    Etc2R8G8B8A1SrgbBlock = 150 => compressed(Unorm, 8, [8, 8, 8, 1], Self::R8G8B8A8Srgb).srgb(Self::Etc2R8G8B8A1UnormBlock),
    Etc2R8G8B8A8UnormBlock = 151 => compressed(Unorm, 16, [8, 8, 8, 8], Self::R8G8B8A8Unorm),
    Etc2R8G8B8A8SrgbBlock = 152 => compressed(Unorm, 16, [8, 8, 8, 8], Self::R8G8B8A8Srgb).srgb(Self::Etc2R8G8B8A8UnormBlock),
    EacR11UnormBlock = 153 => compressed(Unorm, 8, [11, 0, 0, 0], Self::R16Unorm),
    EacR11SnormBlock = 154 => compressed(Snorm, 8, [11, 0, 0, 0], Self::R16Snorm),
    EacR11G11UnormBlock = 155 => compressed(Unorm, 16, [11, 11, 0, 0], Self::R16G16Unorm),
    EacR11G11SnormBlock = 156 => compressed(Snorm, 16, [11, 11, 0, 0], Self::R16G16Snorm),
}
