package tiff

// Tag is the number of a field.
type Tag uint16

// The tags that callers ask for.
const (
	TagDescription    Tag = 270
	TagOrientation    Tag = 274
	TagXResolution    Tag = 282
	TagYResolution    Tag = 283
	TagResolutionUnit Tag = 296
	TagColorMap       Tag = 320
	TagXMP            Tag = 700
	TagIPTC           Tag = 33723
	TagPhotoshop      Tag = 34377
	TagProfile        Tag = 34675
	TagGDALMetadata   Tag = 42112
	TagNoData         Tag = 42113
	TagImageJSizes    Tag = 50838
	TagImageJData     Tag = 50839
)

const (
	tagSubfileType  Tag = 254
	tagWidth        Tag = 256
	tagHeight       Tag = 257
	tagBits         Tag = 258
	tagCompression  Tag = 259
	tagPhotometric  Tag = 262
	tagFillOrder    Tag = 266
	tagStripOffsets Tag = 273
	tagSamples      Tag = 277
	tagRowsPerStrip Tag = 278
	tagStripSizes   Tag = 279
	tagPlanar       Tag = 284
	tagGroup3       Tag = 292
	tagPredictor    Tag = 317
	tagTileWidth    Tag = 322
	tagTileHeight   Tag = 323
	tagTileOffsets  Tag = 324
	tagTileSizes    Tag = 325
	tagSubPages     Tag = 330
	tagInkSet       Tag = 332
	tagExtraSamples Tag = 338
	tagSampleFormat Tag = 339
	tagJPEGTables   Tag = 347
	tagDepth        Tag = 32997
	tagDNGVersion   Tag = 50706
)

// fieldType is the type of a field's values.
type fieldType uint16

const (
	typeByte        fieldType = 1
	typeText        fieldType = 2
	typeShort       fieldType = 3
	typeLong        fieldType = 4
	typeRational    fieldType = 5
	typeSignedByte  fieldType = 6
	typeUndefined   fieldType = 7
	typeSignedShort fieldType = 8
	typeSignedLong  fieldType = 9
	typeSignedRatio fieldType = 10
	typeFloat       fieldType = 11
	typeDouble      fieldType = 12
	typeOffset      fieldType = 13
	typeLong8       fieldType = 16
	typeSignedLong8 fieldType = 17
	typeOffset8     fieldType = 18
)

// size is that of one value, or 0 for a type that is not known.
func (t fieldType) size() int {
	switch t {
	case typeByte, typeText, typeSignedByte, typeUndefined:
		return 1
	case typeShort, typeSignedShort:
		return 2
	case typeLong, typeSignedLong, typeFloat, typeOffset:
		return 4
	case typeRational, typeSignedRatio, typeDouble, typeLong8, typeSignedLong8, typeOffset8:
		return 8
	}
	return 0
}

// The values of the tag Compression.
const (
	uncompressed  = 1
	faxHuffman    = 2
	faxGroup3     = 3
	faxGroup4     = 4
	lzwCoded      = 5
	jpegCoded     = 7
	deflated      = 8
	packBitsCoded = 32773
	oldDeflated   = 32946
	zstdCoded     = 50000
)

// The values of the tag Predictor.
const (
	noPredictor    = 1
	differences    = 2
	floatPredictor = 3
)

// The values of the tag ResolutionUnit.
const (
	noUnit     = 1
	inch       = 2
	centimetre = 3
)
