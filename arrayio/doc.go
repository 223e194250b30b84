// Package arrayio opens and saves arrays of numbers that are no picture: NumPy's .npy, and TIFF
// stacks as ImageJ, tifffile and OME write them. Values are neither scaled nor clipped, and an
// array is saved in the type that it was read in.
//
// [Open] gives an [Array]. Filter its Grid or each of its Slices, and [Save] it. Those views are the
// numbers as stored: no band is alpha, and no value is missing. What follows holds for the
// imfilter command too.
//
// # Types and limits
//
// A type that a grid cannot view is held in one that has all its values, and rounded
// back when it is saved: bool as uint8, int8 as int16, float16 as float32, and integers of 32
// and 64 bits as float64. An integer past 2⁵³ is refused, unless it is a TIFF's no-data value. That
// is held as the nearest float64, and saved as it was.
//
// A .npy is read in versions 1 to 3, in any order of axes and bytes, and is written as numpy.save would.
//
// What cannot be read is refused by name, with an error that matches [errors.ErrUnsupported]:
// complex numbers, records, Python objects, .npz, and a volume in one TIFF directory (ImageDepth).
// Empty arrays, more than 8 axes and a damaged page of a stack are errors too. So are more than
// [Options.MaxSamples], or the command's -max-megapixels, for which a picture's pixel counts as one.
//
// # What a TIFF keeps
//
// Inks, extra bands, alpha, planes, pages and series stay. So does every field of every page that
// is not named below, such as GeoTIFF's, GDAL's, ImageJ's, descriptions, resolution, orientation
// and profile.
//
// OME-XML gets its own UUID, and names no other file. The command, which knows the filter, also
// multiplies GDAL's and ImageJ's offsets by its response to a constant, drops ImageJ's display
// ranges if that is not 1, and makes a no-data value NaN if the output is float32 and lacks it.
//
// Thumbnails, overviews, statistics, and Photoshop's resources and layers show the unfiltered
// picture, and are dropped. So are EXIF, GPS, XMP and IPTC, but for the command's -keep-metadata.
//
// These are lost, and named to [Options.Warnings]:
//   - an internal mask, whose pixels are filtered like any others;
//   - the link between the files of an OME set;
//   - pages in sub-directories;
//   - LSM and MetaMorph metadata;
//   - a description that does not fit the pages;
//   - in the command, a damaged page of a plain file, and those after it.
//
// Files beside the TIFF, such as .tfw, .ovr and .aux.xml, are neither read nor changed. An .ovr,
// .aux.xml or .msk beside the output belongs to the earlier picture, so the command warns of it.
//
// # How a TIFF is stored
//
// The output is in strips, and is a BigTIFF past 4 GB. Tiles that a sparse file leaves out are
// written as no data. A compressed file is written with Deflate. ImageJ opens none of 1 or 12 bits.
//
// ImageJ 1.53 misreads Deflate with a predictor, and tifffile needs imagecodecs for LZW. So the
// source's predictor stays only for integers, in two cases, and otherwise a smooth picture may
// grow to several times its size:
//   - An LZW source stays LZW, but for 32 bits, four planes of 8, and 3 or 4 interleaved samples of 16.
//   - What ImageJ cannot open at all has it under Deflate: 64 bits, interleaved samples of 32,
//     and 2 or more than 4 interleaved samples.
package arrayio
