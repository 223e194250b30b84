#!/usr/bin/env bash
# Makes tagged.jpeg with cjpeg and ExifTool: turned, with a position, and with a thumbnail in its EXIF and in its XMP.
set -euo pipefail
cd "$(dirname "$0")"
work="$(mktemp -d)"
trap 'rm -r "$work"' EXIT

echo 'P2 3 2 255 0 50 100 150 200 250' | cjpeg -optimize >"$work/small.jpg"
cp "$work/small.jpg" tagged.jpeg
exiftool -q -n -overwrite_original -ExifByteOrder=MM -Make=Pinhole -Orientation=6 -XMP-tiff:Orientation=6 \
	-DateTimeOriginal='2020:01:02 03:04:05' -ExposureTime=0.125 -UserComment='Zürich' -InteropIndex=R98 \
	-ExifImageWidth=3 -ExifImageHeight=2 -FocalPlaneXResolution=10 -FocalPlaneYResolution=20 \
	-GPSLatitude=47.5 -GPSLatitudeRef=N -XMP-dc:Title='Salt & <pepper>' \
	"-IFD1:ThumbnailImage<=$work/small.jpg" "-XMP-xmp:ThumbnailImage<=$work/small.jpg" tagged.jpeg
