package osmgraph

// A Dwelling is what the tags of a mapped site say about the homes in it.
type Dwelling struct {
	Form Form
	// IsHome is false for a site such as a school. Such a site holds no home, and an address in its building adds none.
	IsHome bool
	// Business marks the address of a shop or the like, which adds no home to the building that it is in.
	Business bool
	// Floors is the number of floors of a block of flats, and 0 for anything else.
	Floors uint8
	// Flats is the number of flats that the tags state, or -1 if they state none.
	Flats int16
	// Reach is how far a settlement is taken to extend from its point, in metres.
	Reach int16
	// Number is the house number of an address, or the step between the numbers on an address line, or 0.
	Number int32
	// Door is a hash of the house number and the unit. Street is a hash of the street's name. Each is 0 if the tags do
	// not give it.
	Door, Street uint32
}

// A Form is the way in which homes are mapped.
type Form uint8

// The forms. Land is also a settlement, a prison, or anything else that is neither a building nor an address.
const (
	Land           Form = iota
	SingleBuilding      // one home, however many addresses it has
	SharedBuilding      // each of its addresses is a home
	Address
	AddressLine
)

// IsBuilding reports whether the site is a building of either form.
func (d *Dwelling) IsBuilding() bool { return d.Form == SingleBuilding || d.Form == SharedBuilding }
