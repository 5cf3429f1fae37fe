# A sanitary landfill under India's Solid Waste Management Rules, 2016.
# It lists only what differs from ../default.yaml. Distances are metres. See docs/presets.md.

about:
  title: Sanitary landfill in India
  sources:
    - >-
      Schedule I, part A, item (vii) of the Solid Waste Management Rules, 2016 gives 100 m from a
      river; 200 m from a pond, highways, habitations, public parks and water supply wells; and
      20 km from airports and airbases. It also bars wetlands, critical habitats and eco-fragile areas.
    - >-
      We read a transcript of the Schedule on panchayatwiki.com, not the Gazette of India. Our copy
      breaks off in item (viii), and we did not check for later amendments or newer rules.
    - >-
      The choice of OpenStreetMap tags for each term is our judgement. So is every other figure,
      such as the plot of 20 ha and the distance from the sea. The result is a first screen, not a permit.
  not_checked:
    - allocation and notification of the site (item i)
    - construction and closure plans (item ii)
    - nearness to a waste processing facility (item iii)
    - the guidelines of the Ministry of Urban Development and the Central Pollution Control Board (item iv)
    - improvement of existing landfills (item v)
    - room for 20 to 25 years of waste (item vi)
    - floods (item vii bars flood plains of the last 100 years)
    - the coastal regulation zone as notified (item vii)
    - critical habitats and eco-fragile areas that are not mapped as protected (item vii)
    - the exception for 10 to 20 km from an airport, with a no objection certificate (item vii)
    - item (viii) and any later item
    - airports beyond the edge of the extract
    - geology, groundwater, slope, ownership and zoning
    - tracks and paths across the plot
    - anything that OpenStreetMap does not show, which includes most wells

plot: {area: 200000, max_slope: 15}   # in per cent; it applies if the job has a terrain
people: {within: [1 km, 3 km]}
truck: {weight: 26, height: 4, width: 2.55}
max_main_road: 5000
haul: {max_ratio: 1.25}

sites:
  home:
    # Item (vii): habitations.
    setback: 200
    # A building of unknown kind on such land is taken to be part of the works, and not a home.
    except_inside:
      tags: {building: "yes"}
      areas:
        landuse: [industrial, quarry, landfill]
        man_made: wastewater_plant

exclude:
  # The rules from here to `aerodrome` follow item (vii). So do the default rules `wetland` and `protected_area`.
  water: off
  river:
    tags:
      waterway: [river, riverbank, canal]
      water: [river, canal]
    except: {tunnel: ["yes", culvert, flooded]}
    setback: 100
  # Any standing water counts as a pond, and so does water of unknown kind.
  pond:
    tags: {natural: water, landuse: reservoir}
    except:
      water: [river, canal, stream, ditch, drain]
      waterway: riverbank
      tunnel: ["yes", culvert, flooded]
    setback: 200
  # National and state highways, as OpenStreetMap classes them in India.
  highway:
    tags: {highway: [motorway, motorway_link, trunk, trunk_link, primary, primary_link]}
    setback: 200
  park:
    tags:
      leisure: [park, recreation_ground, golf_course, pitch, playground]
      landuse: [recreation_ground, village_green]
    setback: 200
  well:
    tags: {man_made: water_well}
    setback: 200
  aerodrome:
    tags: {aeroway: [aerodrome, runway], military: airfield}
    except: {disused: "yes", abandoned: "yes"}
    setback: 20000

  # The remaining rules are our judgement.
  # `sea` only stands in for the coastal regulation zone, which OpenStreetMap does not show.
  sea:
    tags: {natural: coastline}
    setback: 500
  stream:
    tags: {waterway: [stream, tidal_channel]}
    except: {tunnel: ["yes", culvert, flooded]}
    setback: 100
  military:
    tags:
      landuse: military
      military: [airfield, barracks, base, danger_area, naval_base, range, training_area]
  cemetery:
    tags: {landuse: cemetery, amenity: grave_yard}
  railway:
    tags:
      railway: [rail, light_rail, narrow_gauge, subway, tram, monorail, funicular, preserved]
    except: {tunnel: "yes", disused: "yes", abandoned: "yes"}
    # A track is mapped as its middle line. This leaves room for its bed and banks.
    setback: 15
  beach:
    tags: {natural: beach}
  # A barn or a factory is no home, but the plot cannot lie on it.
  building:
    tags: {building: "*"}
    except: {building: ["no", collapsed, demolished]}
    plot_only: true
  # Land that is already in use, though it may have no building mapped.
  utility:
    tags:
      power: [plant, substation, station, sub_station, generator]
      man_made: [wastewater_plant, water_works, storage_tank]
    plot_only: true
  # Nothing may be built under a power line or over a pipeline, or close beside one.
  power_line:
    tags: {power: [line, minor_line]}
    except: {location: [underground, underwater], tunnel: "yes"}
    setback: 15
    plot_only: true
  pipeline:
    tags: {man_made: pipeline}
    setback: 15
    plot_only: true
  # Ground that cannot be built on.
  rock_or_ice:
    tags: {natural: [cliff, scree, bare_rock, glacier]}
    plot_only: true
