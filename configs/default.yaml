# The defaults for a job file's keys. docs/job-file.md describes each key, and docs/model.md the terms.
# These rules are a starting point, not any country's law. Distances are metres.

output: out
algorithm: planar
tables: auto
centers: 5
spacing: 2000
placement: anywhere
data_edge: 1
roads_layer: true
geopackage: false
objective: farthest
min_score: 0

# A center that moves farther than this, or a figure that changes by this much, is a material change.
alerts: {distance: 100, percent: 5}

# Homes are presumed along residential streets that have none mapped. If a job does not give this key,
# that happens only while one of its site rules finds homes by their tags.
presume_homes: true

# Limits on trucks, plots and haul. The presets turn them on; see docs/model.md.
truck: off
max_main_road: off
plot: off
terrain: off
haul: off

# Who lives near each place, as in {from: {file: tracts.zip, amount: POP}, within: [1 km, 3 km], max: 200}.
# {} counts the map's homes, as the presets do; see docs/model.md.
people: off

# Several facilities chosen together, as in {new: 3, existing: {file: stations.csv}, within: 20 km}.
# It needs haul; see docs/plans.md.
facilities: off

roads:
  # Every class that a motor vehicle can use, but not tracks.
  highway: [motorway, motorway_link, trunk, trunk_link, primary, primary_link,
            secondary, secondary_link, tertiary, tertiary_link, unclassified,
            residential, living_street, service, road]
  # Public through roads that can take an entrance for trucks.
  candidates: [primary, secondary, tertiary, unclassified]
  # If a job gives its own `candidates`, neither `check_access` nor `except` applies unless it gives
  # them too. If it gives its own `except`, the same goes for `check_access`.
  #
  # No center lies on a road that is closed to the public or to trucks.
  check_access: true
  # No center lies on a road that allows no entrance, or that exists only in winter.
  except:
    motorroad: "yes"
    ice_road: "yes"
    winter_road: "yes"
    seasonal: winter
    surface: [ice, snow]
  # The roads that max_main_road is measured to.
  main: [motorway, motorway_link, trunk, trunk_link, primary, primary_link, secondary, secondary_link]
  crossings: separate
  min_network: 5000
  # Trucks obey one-way rules. The score follows all roads in both directions.
  oneway: true

sites:
  - name: home
    tags:
      # Most houses are only building=yes, so a building counts unless `except` names its kind.
      building: "*"
      addr:housenumber: "*"
      addr:housename: "*"
      # A line that stands for a row of house numbers.
      addr:interpolation: "*"
      landuse: residential
      # People live in these too, though their caravans or cells are seldom mapped as buildings.
      tourism: caravan_site
      amenity: prison
      # Not locality, which is an uninhabited place.
      place: [city, town, village, hamlet, isolated_dwelling, farm, suburb, quarter, neighbourhood]
    # An object with one of these tags is not a home, even if it has an address. A tag with several
    # values, such as building=house;garage, rules it out only if all of its values are listed here.
    except:
      building: ["no", allotment_house, barn, boathouse, bridge, bunker, carport, collapsed,
                 container, cowshed, demolished, digester, farm_auxiliary, garage, garages,
                 glasshouse, greenhouse, hangar, industrial, livestock, manufacture, outbuilding,
                 parking, roof, ruins, service, shed, silo, slurry_tank, stable, storage_tank,
                 sty, toilets, transformer_tower, warehouse, water_tower]
      # A settlement counts as its point or built-up outline. Its municipal limits often carry the
      # same place tag, but take in fields and forests.
      boundary: [administrative, census, political, statistical]
    sensitivity: 1
    setback: 250
  - name: school
    tags:
      amenity: [school, kindergarten, childcare]
      building: [school, kindergarten]
      landuse: education
    sensitivity: 2
    setback: 500
  - name: hospital
    tags:
      amenity: [hospital, nursing_home, retirement_home]
      building: hospital
      healthcare: [hospital, hospice]
      social_facility: [nursing_home, assisted_living, group_home, hospice]
    sensitivity: 2
    setback: 500

exclude:
  - name: water
    tags:
      # The sea has no area in OpenStreetMap, only its coastline.
      natural: [water, coastline]
      landuse: reservoir
      waterway: [river, riverbank, canal]
    # Water in a pipe or tunnel is not exposed to what stands above it.
    except:
      tunnel: ["yes", culvert, flooded]
    setback: 100
  - name: wetland
    tags:
      natural: wetland
    setback: 100
  - name: protected_area
    tags:
      boundary: [protected_area, national_park]
      leisure: nature_reserve
  - name: aerodrome
    tags:
      aeroway: [aerodrome, runway]
