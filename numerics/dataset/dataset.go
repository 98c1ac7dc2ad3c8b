// Package dataset is the form of every table and plot of a result: named arrays over
// labelled axes, with units and a hint of how to draw them.
//
// A Dataset corresponds to an xarray.Dataset, its Variables to the data variables, and
// its Axes to the coordinates.
package dataset

// A Dataset holds variables that share their axes.
type Dataset struct {
	// Name is unique in a result, as in "pulse" or "density".
	Name      string
	Axes      []Axis
	Variables []Variable
	// Table says that a run folder holds the dataset as Name.csv, with a row for each point.
	Table bool
	// Topic, if set, heads the section of a report in which the plots stand.
	Topic string
}

// Gas is the Topic of the datasets of a gas.
const Gas = "The gas"

// An Axis is a coordinate with its ascending values.
type Axis struct {
	Name   string
	Unit   Unit
	Values []float64
}

// A Variable is a real or complex array over all the axes of its dataset.
type Variable struct {
	// Name is unique in its dataset, and heads the variable's column in a table.
	Name string
	// Label names the variable in a legend. If it is empty, Name does.
	Label string
	Unit  Unit
	// Values has an element for each point, with the last axis running fastest.
	Values []float64
	// Imag holds the imaginary parts. It is nil for a real variable.
	Imag []float64
	Plot Plot
}

// A Unit is that of an axis or a variable. It is empty for a pure number, and may be any
// other text, such as "1/bohr". A plot adds a laboratory's scale to the units named here.
type Unit string

// The atomic units that have a scale in a laboratory's units.
const (
	Time   Unit = "a.u. of time"
	Energy Unit = "hartree" // and an angular frequency
	Length Unit = "bohr"
	Field  Unit = "a.u. of field"
)

// Atomic is the atomic unit of a quantity whose dimension is not known.
const Atomic Unit = "a.u."

// The units that are not atomic. A table names them in its header.
const (
	Nanometre Unit = "nm"
	Radian    Unit = "rad"
)

// A Plot says how a report draws a variable. One without a Title is not drawn.
//
// Over one axis, a variable is a curve, and the variables of one Title share a chart. Over
// two axes it is a heat map. Over three it is a heat map for each value of the first axis.
// Of a complex variable the modulus is drawn.
type Plot struct {
	Title, Caption string
	// Quantity names the vertical axis, or the colours, as in "|ψ|²".
	Quantity string
	// Decades makes the scale logarithmic, and says how far below the peak it reaches.
	Decades float64
	// Population marks values between 0 and 1. Only the largest curves of a chart are
	// drawn, and on a logarithmic scale if all but one are small.
	Population bool
	// Reference marks a curve that the others are compared with, such as the norm. It is dashed.
	Reference bool
}

// Variable returns the variable with a name, or the zero Variable if there is none.
func (d Dataset) Variable(name string) Variable {
	for _, v := range d.Variables {
		if v.Name == name {
			return v
		}
	}
	return Variable{}
}

// A List holds the datasets of a result.
type List []Dataset

// Get returns the dataset with a name, or the zero Dataset if there is none.
func (l List) Get(name string) Dataset {
	for _, d := range l {
		if d.Name == name {
			return d
		}
	}
	return Dataset{}
}
