package kernel_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/imfilter/imfilter/kernel"
)

var spellings = map[string]string{
	"spaces":           "0.5 -1 2\n0.25 0 10\n",
	"savetxt":          "# made by numpy\n5.000000e-01 -1.000000e+00 2.000000e+00\n2.500000e-01 0.000000e+00 1.000000e+01",
	"save -ascii":      "   5.0000000e-01  -1.0000000e+00   2.0000000e+00\r\n   2.5000000e-01   0.0000000e+00   1.0000000e+01\r\n",
	"tabs":             "\t0.5\t-1\t2\t\n\t0.25\t0\t10\t\n",
	"tabs and spaces":  "0.5 -1\t2\n0.25\t0 10",
	"csv":              "\ufeff0.5,-1,2,,\r\n,,,,\r\n0.25,0,10,,\r\n",
	"margin":           ",My kernel,,\n,0.5,-1,2\n,0.25,0,10",
	"comma and space":  "0.5, -1, 2,\n0.25,0, 10,",
	"semicolons":       "sep=;\n0,5;-1;2\n0,25;0;10;",
	"decimal, spaces":  "0,5 -1 2\r0,25 0 10",
	"decimal, tabs":    "0,5\t-1\t2\n2,5E-01\t0\t10",
	"quoted":           "\"0,5\",\"-1\",2\n\"0,25\",\"0\",\"10\"",
	"title":            "Sobel 3 x 3, sigma 1.5\n-----\n\n0.5 -1 2\n\n0.25 0 10",
	"size first":       "3 x 2 kernel for tests\n0.5 -1 2\n0.25 0 10",
	"header":           "a,b,c\n0.5,-1,2\n0.25,0,10",
	"code page":        "Sch\xe4rfen [3x3]\n0.5 -1 2\n0.25 0 10",
	"comments":         "% one\n// two\n0.5 -1 2 # 1 2 3\n# 4 5 6\n0.25 0 10 % 2nd row",
	"fractions":        "1/2 -9/9 +2\n1 / 4 0/9 10.",
	"typography":       ".5\u00a0−1 2\n.25 0 10",
	"typed rows":       "0.5 -1 2; 0.25 0 10;",
	"rows that end":    "0.5,-1,2;\n0.25,0,10;",
	"MATLAB":           "k = [0.5 -1 2; 0.25, 0, 10];",
	"MATLAB lines":     "k = [\n0.5 -1 2\n0.25 0 10\n];",
	"MATLAB's display": "ans =\n\n    0.5000   -1.0000    2.0000\n    0.2500         0   10.0000\n",
	"NumPy's print":    "[[ 0.5  -1.\n    2.  ]\n [ 0.25  0.   10.  ]]",
	"NumPy's repr":     "array([[ 0.5 , -1.  ,  2.  ],\n       [ 0.25,  0.  , 10.  ]], dtype=float32)",
	"Python":           "Title\nk = np.array([[1/2, -1, 2], [1/4, 0, 10]], np.float32)",
	"Markdown":         "```text\n0.5 -1 2\n0.25 0 10\n```",
	"write.csv":        `"","V1","V2","V3"` + "\n\"1\",0.5,-1,2\n\"2\",0.25,0,10",
	"write.csv2":       `"";"V1";"V2";"V3"` + "\n\"1\";0,5;-1;2\n\"2\";0,25;0;10",
	"write.table":      `"a" "b" "c"` + "\n\"1\" 0.5 -1 2\n\"2\" 0.25 0 10",
	"R, no quotes":     "V1 V2 V3\n1 0.5 -1 2\n2 0.25 0 10",
	"R, no header":     "\"1\",0.5,-1,2\n\"2\",0.25,0,10",
	"R, no names":      `"V1","V2","V3"` + "\n0.5,-1,2\n0.25,0,10",
	"R, saved twice":   `"X","V1","V2","V3"` + "\n1,0.5,-1,2\n2,0.25,0,10",
	"R's print":        "     [,1] [,2] [,3]\n[1,] 0.50   -1    2\n[2,] 0.25    0   10",
	"to_csv":           ",0,1,2\n0,0.5,-1,2\n1,0.25,0,10",
	"to_csv, tabs":     "Title\n\t0\t1\t2\n0\t0.5\t-1\t2\n1\t0.25\t0\t10",
	"to_csv, names":    ",left,mid,right\ntop,0.5,-1,2\nlow,0.25,0,10",
	"pandas' print":    "      0  1   2\n0  0.50 -1   2\n1  0.25  0  10",
	"braces":           "{{0.5,-1,2},{0.25,0,10}};",
}

func TestEachSpellingGivesTheSameKernel(t *testing.T) {
	check := func(name, text string) {
		k, err := kernel.Read(strings.NewReader(text))
		if err != nil || !slices.Equal(k.Shape(), []int{2, 3}) || !slices.Equal(k.Weights(), []float64{0.5, -1, 2, 0.25, 0, 10}) {
			t.Errorf("%s: got %v %v, %v", name, k.Shape(), k.Weights(), err)
		}
	}
	for name, text := range spellings {
		check(name, text)
	}
	wide := strings.Join(strings.Split(spellings["tabs"], ""), "\x00")
	check("UTF-16 LE", "\xff\xfe"+wide+"\x00")
	check("UTF-16 BE", "\xfe\xff\x00"+wide)
}

func TestCommasBetweenWholeNumbers(t *testing.T) {
	for text, want := range map[string][]float64{
		"1,2,1\n2,4,2":                            {1, 2, 1, 2, 4, 2},
		"0,1,0\n1,-4,1":                           {0, 1, 0, 1, -4, 1},
		"1,2,\n3,4,":                              {1, 2, 3, 4},
		"1,0,-1\n2,0,-2\n1,0,-1\n":                {1, 0, -1, 2, 0, -2, 1, 0, -1},
		"0,-1,0\n-1,5,-1\n0,-1,0\n":               {0, -1, 0, -1, 5, -1, 0, -1, 0},
		"1,-2,1\n":                                {1, -2, 1},
		"[1,0,-1; 2,0,-2]":                        {1, 0, -1, 2, 0, -2},
		"0,1,2\n-1,0,1\n-2,-1,0":                  {0, 1, 2, -1, 0, 1, -2, -1, 0},
		"0,1,2\n3,4,5":                            {0, 1, 2, 3, 4, 5},
		"0.0,1,2\n1,2,1":                          {0, 1, 2, 1, 2, 1},
		"My kernel\n1 2 1\n2 4 2":                 {1, 2, 1, 2, 4, 2},
		"X0,X1,X2\n1,2,1":                         {1, 2, 1},
		",0,1,2\n0,1,2,1\n1,2,4,2\n2,1,2,1\n":     {1, 2, 1, 2, 4, 2, 1, 2, 1},
		"0,5\t1\u202f000,5\t-2\u00a0345\u00a0678": {0.5, 1000.5, -2345678},
		"1\u00a0234;2":                            {1234, 2},
		"1\u00a0100\u00a01":                       {1, 100, 1},
		"1 100 1":                                 {1, 100, 1},
		"1,2\n3,4":                                {1, 2, 3, 4},
		"1,0\n0,-1":                               {1, 0, 0, -1},
		"1, 4, 1\n4,16, 4":                        {1, 4, 1, 4, 16, 4},
		"1,2,1;2,4,2":                             {1, 2, 1, 2, 4, 2},
		"1,5;2,5":                                 {1.5, 2.5},
		"1,125;2,125\n1;2":                        {1.125, 2.125, 1, 2},
		"[[0,1],[0,1]]":                           {0, 1, 0, 1},
		"0,125\t0,750\t0,125\n":                   {0.125, 0.75, 0.125},
	} {
		if k, err := kernel.Read(strings.NewReader(text)); err != nil || !slices.Equal(k.Weights(), want) {
			t.Errorf("%q: got %v, %v", text, k.Weights(), err)
		}
	}
}

func TestABadFileGetsItsLineAndCause(t *testing.T) {
	for text, want := range map[string]string{
		"":                                     "no numbers",
		"# nothing\nbut a title":               "no numbers",
		"1 2 3\n\n4 5\n":                       "line 3: the row has 2 numbers, but that on line 1 has 3",
		"1,2\n3":                               "line 2: the row has 1",
		"0,5;1\n0,5":                           "line 2: the row has 1",
		"1 2 3\n4 x 6":                         `line 2: "x" is not a number`,
		"l 2 3\n4 5 6":                         `line 1: "l" is not a number`,
		"1 2 3 is the top\n4 5 6":              "line 1: ",
		"1 2\n3 4\ndivide by ten":              "line 3: ",
		"1,,3\n4,5,6":                          "line 1: a cell is empty",
		"1\t\t\n\t1\t\n\t\t1":                  "line 2: a cell is empty",
		"NaN NaN\n1 2":                         `line 1: "NaN" is not finite`,
		"1 1/0":                                `"1/0" is not finite`,
		"1 1e99":                               "too large",
		"#DIV/0!,#N/A\n1,2":                    `line 1: "#DIV/0!"`,
		"12 %;13 %":                            "line 1: ",
		"0,25\n0,5\n0,25":                      `line 1: "0,25" may be one number or two`,
		"1,05\n2,5":                            "may be one number or two",
		"0,5, 1,5":                             "may be one number or two",
		"1,000\t2,000":                         "thousands",
		"0,5;2\n1.234,5;2":                     "line 2: the numbers have both points and commas",
		"1 234,5;2 345,5":                      "line 1: ",
		"k =\n 1.0e-03 *\n\n 1 2\n3 4":         "line 2: ",
		"1/9 * [1 1; 1 1]":                     "line 1: ",
		"[1 1;\n 1 1] / 9":                     `line 2: "/9" stands outside`,
		"[[1, 2],\n [3, 4]":                    "line 2: a bracket is not closed",
		"[[1, 2],\n [3]]":                      "line 2: the row has 1",
		"¼ ½ ¼\n1 1 1":                         `line 1: "¼"`,
		"1.0f, 2.0f, 1.0f\n2,4,2":              `line 1: "1.0f"`,
		"l 2 l\n2 4 2":                         "line 1: ",
		"1/16 x\n1 2 1\n2 4 2":                 "line 1: ",
		"1 000;2 000\n3 000;4 000":             `line 1: "1 000"`,
		"[0,25; 0,5; 0,25]":                    "may be one number or two",
		"-0,5\n1,5\n-0,5":                      "may be one number or two",
		"1,,1\n1,,1":                           "line 1: a cell is empty",
		"[[1,2]]\n[[3,4]]":                     "line 2: a second matrix",
		"0,5\t1 000,5\t0,5\n1,5\t2 000,5\t1,5": `line 1: "1 000,5" seems to have a space for thousands`,
		"1\t2\n1 234\t2":                       `line 2: "1 234" seems to have a space for thousands`,
		"123 456,5;2":                          "thousands",
		"1 234,2 345.5":                        "thousands",
		"0,5 1 050,5 0,5":                      "thousands",
		"1\u00a0234 2":                         "thousands",
		"1\u00a0234\n2\u00a0345":               "thousands",
		`"1 234" "2 345"`:                      "thousands",
		"0,1,2\n1,2,1\n2,4,2\n1,2,1":           "line 1: the row counts from 0, like the header",
		"0,1,2\n1,2,1":                         "header",
		"0,1,2\n1.0,2.0,1.0\n2.0,4.0,2.0":      "header",
		"0,1,2,1\n1,2,4,2\n2,1,2,1":            "index",
		"a b c\n1 1 2 1\n2 2 4 2\n3 1 2 1":     "row names",
		",-1,0,1\n-1,1,2,1\n0,2,4,2":           "the corner of a header and an index",
		",a,b\n5,1,2\n7,2,4":                   "a header, and the first column row names",
		",0,1,2\n0,1,2,\n1,2,4,":               "the header has 3 columns, but a row has 2",
		"\"V1\",\"\"\n5,\"1\"":                 "row names are not the first column",
		",0,1\n0,1,x\n1,2,4":                   `line 2: "x" is not a number`,
		"[[[1]]]":                              "too deep",
		"\x89PNG\r\n\x1a\n\x00\x00":            "not text",
	} {
		if k, err := kernel.Read(strings.NewReader(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, %v; want an error with %q", text, k.Weights(), err, want)
		}
	}
}

// FuzzRead checks that whatever is read comes back the same from a plain spelling.
func FuzzRead(f *testing.F) {
	for _, text := range spellings {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		k, err := kernel.Read(strings.NewReader(text))
		if err != nil {
			return
		}
		var plain strings.Builder
		for row := range slices.Chunk(k.Weights(), k.Shape()[1]) {
			fmt.Fprintln(&plain, strings.Trim(fmt.Sprintf("%.17e", row), "[]"))
		}
		again, err := kernel.Read(strings.NewReader(plain.String()))
		if err != nil || !slices.Equal(again.Weights(), k.Weights()) || !slices.Equal(again.Shape(), k.Shape()) {
			t.Errorf("%q came back as %v, %v", plain.String(), again.Weights(), err)
		}
	})
}
