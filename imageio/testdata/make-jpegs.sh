#!/usr/bin/env bash
# Makes the files layout-*.jpg with libjpeg-turbo's cjpeg, and what its djpeg shows of them.
# It needs Pillow in $IMFILTER_PYTHON or python3.
set -euo pipefail
cd "$(dirname "$0")"
work="$(mktemp -d)"
trap 'rm -r "$work"' EXIT

pillow() { "${IMFILTER_PYTHON:-python3}" -c "from PIL import Image; $1"; }
pillow "Image.open('../../testdata/astronaut.png').convert('RGB').crop((130, 330, 167, 351)).save('$work/in.ppm')"
echo '0; 1; 2;' >"$work/scans"

layout() {
	local name="layout-$1"
	shift
	cjpeg "$@" "$work/in.ppm" >"$name.jpg"
	djpeg "$name.jpg" >"$work/out.ppm"
	pillow "Image.open('$work/out.ppm').save('$name.want.png')"
}
layout 440 -sample 1x2
layout 411-restart -sample 4x1 -restart 1B
layout 1x4 -sample 1x4 -optimize
layout luma-smaller -sample 1x1,2x2,2x1
layout rgb-subsampled -rgb -sample 2x2,1x1,1x1
layout separate-scans -scans "$work/scans" -restart 2B
layout progressive-3x2 -progressive -sample 3x2 -restart 3B
layout grey-2x2 -grayscale -sample 2x2 -restart 1
layout quantizers-of-16-bits -quality 3
pillow "
Image.open('$work/in.ppm').convert('CMYK').save('layout-cmyk.jpg', progressive=True)
Image.open('layout-cmyk.jpg').convert('RGB').save('layout-cmyk.want.png')"
