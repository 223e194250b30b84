package machine

import (
	"fmt"
	"regexp"
	"strings"
)

var typeParameter = regexp.MustCompile(`\bT\b`)

// instances is the routine for each of its Floats, with that type's bits after its name.
func (r Routine) instances() []Routine {
	if r.Floats == nil {
		r.float = F32
		return []Routine{r}
	}
	return Each(len(r.Floats), func(i int) Routine {
		instance := r
		instance.float = r.Floats[i]
		instance.Name += instance.float.String()
		instance.Params = typeParameter.ReplaceAllString(r.Params, fmt.Sprint("float", 8*instance.float.Size()))
		return instance
	})
}

// goSource declares the routines of an architecture, and the functions that pick among them.
func goSource(routines []Routine, arch string) string {
	var functions strings.Builder
	for _, r := range routines {
		functions.WriteString(r.declarations(arch))
		functions.WriteString(r.dispatcher(arch))
	}
	if strings.Contains(functions.String(), "unsafe.") {
		return "package simd\n\nimport \"unsafe\"\n" + functions.String()
	}
	return "package simd\n" + functions.String()
}

func (r Routine) declarations(arch string) string {
	var text strings.Builder
	for _, instance := range r.instances() {
		for _, target := range r.targets(arch) {
			fmt.Fprintf(&text, "\n//go:noescape\nfunc %s%s(%s)\n", instance.Name, target.Name, instance.Params)
		}
	}
	return text.String()
}

// dispatcher is the function nameVector. In a generic one the compiler decides the test of T's size.
func (r Routine) dispatcher(arch string) string {
	typeParameters, body := "[T Float]", ""
	switch {
	case r.Floats == nil:
		typeParameters, body = "", r.levelSwitch(r, arch)
	case len(r.targets(arch)) == 0:
		body = "return false"
	default:
		for _, instance := range r.instances() {
			body += fmt.Sprintf("if unsafe.Sizeof(T(0)) == %d {\n%s\n}\n", instance.float.Size(), r.levelSwitch(instance, arch))
		}
		body += "return false"
	}
	return fmt.Sprintf("\nfunc %sVector%s(%s) bool {\n%s\n}\n", r.Name, typeParameters, r.Params, body)
}

// levelSwitch calls an instance of r at the level in use.
func (r Routine) levelSwitch(instance Routine, arch string) string {
	var cases strings.Builder
	for _, target := range r.targets(arch) {
		fmt.Fprintf(&cases, "case %s:\n%s%[1]s(%[3]s)\n", target.Name, instance.Name, r.arguments(instance))
	}
	if cases.Len() == 0 {
		return "return false"
	}
	return "switch level {\n" + cases.String() + "default:\nreturn false\n}\nreturn true"
}

// arguments converts r's parameters to the types of an instance's.
func (r Routine) arguments(instance Routine) string {
	generic, concrete := strings.Split(r.Params, ","), strings.Split(instance.Params, ",")
	return strings.Join(Each(len(concrete), func(i int) string {
		name, typeName, _ := strings.Cut(strings.TrimSpace(concrete[i]), " ")
		switch {
		case generic[i] == concrete[i]:
			return name
		case strings.HasPrefix(typeName, "*"):
			return fmt.Sprintf("(%s)(unsafe.Pointer(%s))", typeName, name)
		}
		return fmt.Sprintf("%s(%s)", typeName, name)
	}), ", ")
}
