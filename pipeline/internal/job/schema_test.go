package job

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"outskirts/internal/fixture"
	"outskirts/pipeline/internal/input"
)

// validator returns a function that holds a job against the schema, as an editor would.
func validator(t *testing.T) func(job string) error {
	text, err := json.Marshal(Schema())
	if err != nil {
		t.Fatal(err)
	}
	validate := fixture.Validator(t, text)
	return func(job string) error {
		var root yaml.Node
		if err := yaml.Unmarshal([]byte(job), &root); err != nil {
			return err
		}
		var textKeys func(*yaml.Node)
		textKeys = func(n *yaml.Node) {
			for i, part := range n.Content {
				if textKeys(part); n.Kind == mapping && i%2 == 0 && part.Tag != "!!merge" {
					part.Tag = "!!str"
				}
			}
		}
		textKeys(&root)
		var content any
		if err := root.Decode(&content); err != nil {
			return err
		}
		text, err := json.Marshal(content)
		if err != nil {
			return err
		}
		return validate(text)
	}
}

// jobsIn returns the text of each job below a folder, by its path.
func jobsIn(t *testing.T, dir string) map[string]string {
	jobs := map[string]string{}
	err := filepath.WalkDir(dir, func(path string, _ fs.DirEntry, err error) error {
		if filepath.Ext(path) == ".yaml" {
			jobs[path] = fixture.Read(t, path)
		}
		return err
	})
	if err != nil || len(jobs) == 0 {
		t.Fatalf("found %d jobs in %s: %v", len(jobs), dir, err)
	}
	return jobs
}

func TestTheSchemaTakesTheJobsOfTheManualAndTheirPrintedForms(t *testing.T) {
	validate, root := validator(t), fixture.Root(t)
	jobs := jobsIn(t, filepath.Join(root, "configs"))
	pages, _ := filepath.Glob(filepath.Join(root, "docs", "*.md"))
	for _, page := range append(pages, filepath.Join(root, "README.md")) {
		for i, block := range regexp.MustCompile("(?ms)^ *```yaml\n(.*?)^ *```").FindAllStringSubmatch(fixture.Read(t, page), -1) {
			if !strings.Contains(block[1], "uses:") { // a workflow is no job
				jobs[fmt.Sprint(page, " ", i+1)] = block[1]
			}
		}
	}
	printed := 0
	for name, text := range jobs {
		if err := validate(text); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		flags := Flags{Input: fixture.Write(t, t.TempDir(), "job.yaml", text)}
		if !strings.Contains("\n"+text, "\nregions:") {
			flags.Set = []string{"regions=[{source: x.osm}]"}
		}
		if j, err := flags.Job(); err == nil { // some blocks are parts of a job
			if printed++; validate(j.YAML(filepath.Clean)) != nil {
				t.Errorf("%s, printed: %v", name, validate(j.YAML(filepath.Clean)))
			}
		}
	}
	if printed < 10 {
		t.Errorf("only %d of %d jobs were printed", printed, len(jobs))
	}
}

func TestTheSchemaTakesTheJobsOfTheOutsideData(t *testing.T) {
	validate := validator(t)
	for name, text := range jobsIn(t, fixture.Path(t, "expected")) {
		if _, wrong := (Flags{Input: name}).Job(); wrong == nil && validate(text) != nil {
			t.Errorf("%s: %v", name, validate(text))
		}
	}
}

func TestTheSchemaAgreesWithTheReader(t *testing.T) {
	const one = "\nregions: [{source: x.osm}]"
	right := []string{
		"plot: {area: 2 HA, max_slope: off}", "plot: {area: 900 m²}", "plot: {area: 9e3 sq. ft}", "truck: none", "geopackage: yes", "spacing: 1_500",
		"haul: {by: time, max_mean: 25min, speeds: {primary: 30 mph}}", "people: {within: 2 km, max: 0}", "terrain: download", "terrain: {file: a.tif, height_unit: feet}",
		"sites: {school: off, well: {file: a.csv, where: {year: [2020, x]}}}", "exclude: []", "exclude: [{raster: a.tif, above: -3}]",
		"assess: [10, 45]", "assess: [a.csv, [10, 45], {lon: 10, lat: 45, name: 7}]", "haul: {max_ratio: 2}\nfacilities: {new: 2, existing: a.csv}",
		"scenarios: {a: {centers: 2, regions: {1: {spacing: 1 mi}}}}", "regions: [{source: x.osm, preset: landfill, boundary: none, sites: {home: {setback: 9}}}]",
	}
	for _, u := range input.Units {
		if key := map[input.Quantity]string{input.Lengths: "spacing: 2 %s", input.Areas: "plot: {area: 2 %s}", input.Weights: "truck: {weight: 2%s}"}[u.Quantity]; key != "" {
			right = append(right, fmt.Sprintf(key, u.Names[len(u.Names)-1]))
		}
	}
	wrong := []string{
		"centres: 3", "centers: 0", "centers: 2.5", "centers: 10001", "algorithm: fast", "preset: dump", "spacing: -1", "spacing: 3 kg", "spacing: off", "geopackage: maybe",
		"roads: {crossing: join}", "roads: {crossings: cross}", "truck: {weight: 0}", "truck: {weight: 3 ton}", "plot: {area: 0}", "plot: 5000", "haul: {min_served: 2}",
		"haul: {from: people}", "haul: {speeds: {primary: 500}}", "people: {within: [0]}", "facilities: {new: 51}", "sites: {home: {weight: 2}}", "sites: [{tags: building}]",
		"exclude: {water: on}", "assess: [{lon: 10, lat: 95}]", "scenarios: {a: {output: there}}", "scenarios: {a: {centers: none}}", "scenarios: {a: {regions: {1: {source: y.osm}}}}",
		"regions: [{name: x}]", "regions: [{source: x.osm, output: there}]", "regions: [{source: x.osm, centers: 0}]", "regions: [{source: x.osm, boundary: {bbox: [1, 2, 3]}}]",
	}
	validate := validator(t)
	for i, text := range slices.Concat(right, wrong) {
		if !strings.HasPrefix(text, "regions:") {
			text += one
		}
		_, read := Flags{Input: fixture.Write(t, t.TempDir(), "job.yaml", text)}.Job()
		if held, isRight := validate(text), i < len(right); (read == nil) != isRight || (held == nil) != isRight {
			t.Errorf("%s\nthe reader says %v, and the schema %v", text, read, held)
		}
	}
}

func TestEveryKeyHasOneSentence(t *testing.T) {
	var visit func(key string, s *schema)
	visit = func(key string, s *schema) {
		if s == nil {
			return
		}
		for p := s.Properties.Oldest(); p != nil; p = p.Next() {
			help, _, _ := strings.Cut(p.Value.Description, " Default: ")
			if p.Value.Ref == "" && (!strings.HasSuffix(help, ".") || strings.Contains(help, ". ")) {
				t.Errorf("%s needs a help tag of one sentence, and has %q", child(key, p.Key), help)
			}
			visit(child(key, p.Key), p.Value)
		}
		for _, part := range append(s.AnyOf, s.Items, s.AdditionalProperties) {
			visit(key, part)
		}
	}
	visit("", Schema())
}

// mappingIn returns the first form of a value that has keys of its own.
func mappingIn(s *schema) *schema {
	if s == nil || s.Properties != nil {
		return s
	}
	for _, part := range append(s.AnyOf, s.Items, s.AdditionalProperties) {
		if found := mappingIn(part); found != nil {
			return found
		}
	}
	return nil
}

// TestTheManualHasTheDeclaredKeys fills each table with the keys of the mappings that its comment names, where "."
// is the job. The keys of a file, which many mappings have, stand only in the table that asks for "file".
func TestTheManualHasTheDeclaredKeys(t *testing.T) {
	root, fileKeys := Schema(), map[string]string{}
	at := func(path string) *schema {
		s := root
		for step := range strings.FieldsFuncSeq(path, func(r rune) bool { return r == '.' }) {
			s = mappingIn(s.Properties.Value(step))
		}
		return s
	}
	for _, key := range []string{"file", "layer", "where", "crs", "encoding"} {
		fileKeys[key] = at("sites").Properties.Value(key).Description
	}
	fixture.Tables(t, "job-file.md", "keys", func(paths []string) string {
		var rows strings.Builder
		rows.WriteString("| Key | Default | Meaning |\n|---|---|---|\n")
		for _, path := range paths {
			within, prefix := path, strings.TrimLeft(path+".", ".")
			if path == "file" || strings.HasPrefix(path, "sites") || strings.HasPrefix(path, "regions") {
				within = strings.Replace(path, "file", "sites", 1)
				_, prefix, _ = strings.Cut(prefix, ".")
			}
			for p := at(within).Properties.Oldest(); p != nil; p = p.Next() {
				if p.Value.Ref == "" && (fileKeys[p.Key] == p.Value.Description && path != "terrain") == (path == "file") {
					rows.WriteString(keyRow(prefix, p.Key, p.Value))
				}
			}
		}
		return rows.String()
	})
	page := fixture.Read(t, fixture.Root(t), "docs", "job-file.md")
	for key := range SetKeys() {
		if last := key[strings.LastIndex(key, ".")+1:]; !regexp.MustCompile("[`.]" + last + "`").MatchString(page) {
			t.Errorf("docs/job-file.md lacks %s; add its mapping to the comment above a table", key)
		}
	}
}

func keyRow(prefix, key string, s *schema) string {
	help, value, _ := strings.Cut(s.Description, " Default: ")
	if s.Default != nil {
		value = "'" + strings.ReplaceAll(strings.Trim(fmt.Sprint(s.Default), "[]"), " ", "', '") + "'"
	}
	if len(s.AnyOf) == 1 && s.AnyOf[0].Enum != nil {
		help += " Values: '" + strings.Join(choices(key), "', '") + "'."
	}
	page := strings.TrimPrefix(strings.TrimPrefix(s.Comments, "docs/"), "job-file.md")
	return fixture.Row("'"+prefix+key+"'", page, strings.TrimSuffix(value, "."), strings.TrimSuffix(help, "."))
}
