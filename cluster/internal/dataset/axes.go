package dataset

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// An axis's role is one of the letters t, c, z, y and x, or one of these.
const (
	otherRole   = '-'
	unknownRole = '?'
)

var usualNames = map[byte]string{
	'x': "x lon long longitude longitudes rlon nlon grid_longitude easting west_east xc nx width col cols column columns",
	'y': "y lat latitude latitudes rlat nlat grid_latitude northing south_north yc ny row rows",
	'z': "z depth deptht level levels lev plev zlev height altitude alt elevation pressure pressure_level isobaricinhpa bottom_top nz",
	't': "t time times valid_time time_counter ocean_time date day month year step frame frames",
	'c': "c ch channel channels band bands wavelength rgb rgba color colour component variable",
}

// SpatialAxes is the array's axes that a filter of so many axes (1 to 3, or 0 for all spatial ones) takes
// as (z,) (y,) x. given is the -axes flag. If that is "", names decide, and for unknown names the position.
// Without a z, a third axis is time. A filter of two axes gets one if the array has no more.
func (m Meaning) SpatialAxes(dims, wanted int, given string) ([]int, error) {
	if wanted < 0 || wanted > 3 {
		return nil, fmt.Errorf("a filter has %d axes, want 1 to 3", wanted)
	}
	if err := m.checkDims(dims); err != nil {
		return nil, err
	}
	roles, err := m.roles(dims, given)
	if err != nil {
		return nil, err
	}
	var taken []byte
	for _, role := range []byte("zyx") {
		if slices.Contains(roles, role) {
			taken = append(taken, role)
		}
	}
	if wanted == 3 && string(taken) == "yx" && slices.Contains(roles, 't') {
		taken = []byte("tyx")
	}
	if len(taken) == 0 || wanted == 3 && len(taken) < 3 {
		return nil, m.unclear(roles, fmt.Sprintf("%d are spatial, which is too few for this filter", len(taken)))
	}
	if wanted > 0 && wanted < len(taken) {
		taken = taken[len(taken)-wanted:]
	}
	var axes []int
	for _, role := range taken {
		axis := slices.Index(roles, role)
		if slices.Contains(roles[axis+1:], role) {
			return nil, m.unclear(roles, fmt.Sprintf("more than one is %c", role))
		}
		axes = append(axes, axis)
	}
	return axes, nil
}

func (m Meaning) unclear(roles []byte, why string) error {
	names := m.AxisNames
	if names == nil {
		names = strings.Split(string(roles), "")
	}
	return fmt.Errorf("of the axes (%s), %s; -axes says which to take as z, y and x", strings.Join(names, ", "), why)
}

// roles has one for each axis.
func (m Meaning) roles(dims int, given string) ([]byte, error) {
	if given == "" {
		return m.rolesByName(dims), nil
	}
	names := strings.Split(given, ",")
	for i := range names {
		names[i] = strings.TrimSpace(names[i])
	}
	letters := strings.ToLower(strings.Join(names, ""))
	areLetters := len(letters) == dims && strings.Trim(letters, "tczyx-") == ""
	if areLetters && !m.areOwnNames(names) {
		return []byte(letters), nil
	}
	roles := slices.Repeat([]byte{otherRole}, dims)
	if areLetters { // time and channels stay what they are, wherever the list has them
		for axis, name := range m.AxisNames {
			if role := strings.ToLower(name); (role == "t" || role == "c") && slices.Contains(names, name) {
				roles[axis] = role[0]
				names = slices.DeleteFunc(names, func(other string) bool { return other == name })
			}
		}
	}
	for i, name := range names {
		axis := slices.Index(m.AxisNames, name)
		if len(names) > 3 || axis < 0 || roles[axis] != otherRole {
			own := cmp.Or(strings.Join(m.AxisNames, ", "), "it has none")
			return nil, fmt.Errorf("-axes %s: want one of t, c, z, y, x and - for each of the %d axes, or up to three of the array's names (%s) in the order z, y, x", given, dims, own)
		}
		roles[axis] = "zyx"[3-len(names)+i]
	}
	return roles, nil
}

// areOwnNames says whether a list that could be letters is to be read as the array's names. One that only
// repeats them all in their order is not, if it has time or channels: it has a letter for each axis in its place.
func (m Meaning) areOwnNames(list []string) bool {
	if slices.Equal(list, m.AxisNames) && strings.ContainsAny(strings.Join(list, ""), "tcTC") {
		return false
	}
	isUnknown := func(name string) bool { return !slices.Contains(m.AxisNames, name) }
	return len(list) > 1 && !slices.ContainsFunc(list, isUnknown)
}

func (m Meaning) rolesByName(dims int) []byte {
	roles := slices.Repeat([]byte{unknownRole}, dims)
	isPicture := slices.ContainsFunc(m.AxisNames, func(name string) bool { return strings.EqualFold(name, "width") })
	for axis, name := range m.AxisNames {
		roles[axis] = roleOf(name)
		if isPicture && strings.EqualFold(name, "height") {
			roles[axis] = 'y'
		}
	}
	// The last unknown axes take the roles that are left.
	for _, role := range []byte("xyz") {
		axis := strings.LastIndexByte(string(roles), unknownRole)
		if axis >= 0 && !slices.Contains(roles, role) {
			roles[axis] = role
		}
	}
	return roles
}

func roleOf(name string) byte {
	for role, names := range usualNames {
		if slices.Contains(strings.Fields(names), strings.ToLower(name)) {
			return role
		}
	}
	return unknownRole
}
