package gdal

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"outskirts/internal/words"
	"outskirts/pipeline/internal/fetch"
)

// localDrivers are the only drivers that GDAL may load. Each reads its data from the file that it is
// given. Those that follow a description to other data, such as VRT, WMS and WFS, are left out.
var localDrivers = strings.Split("ESRI Shapefile,MapInfo File,GPKG,SQLite,OpenFileGDB,FlatGeobuf,Parquet,Arrow,GeoJSON,GeoJSONSeq,"+
	"ESRIJSON,TopoJSON,JSONFG,GML,GPX,KML,LIBKML,GeoRSS,JML,MapML,OGR_GMT,DXF,DGN,CAD,S57,SOSI,Geoconcept,VFK,SXF,AVCE00,AVCBin,"+
	"Idrisi,MiraMonVector,ODS,XLS,XLSX,Memory,MEM,"+
	"GTiff,HFA,AIG,AAIGrid,GRASSASCIIGrid,SRTMHGT,DTED,USGSDEM,EHdr,ENVI,XYZ,SAGA,RST,RRASTER,PCRaster,GSAG,GSBG,GS7BG,BT,netCDF,"+
	"JP2OpenJPEG,PNG", ",")

// offline holds the settings that keep even the local drivers from using the network.
var offline = []string{
	// libcurl refuses a proxy of an unknown kind before it opens any connection.
	"GDAL_HTTP_PROXY=offline://offline", "GDAL_HTTPS_PROXY=offline://offline", "CPL_VSIL_CURL_ALLOWED_FILENAME=none",
	"PROJ_NETWORK=OFF", "GDAL_CONFIG_FILE=" + os.DevNull,
	"GML_DOWNLOAD_WFS_SCHEMA=NO", "GML_DOWNLOAD_SCHEMA=NO", "GML_SKIP_RESOLVE_ELEMS=ALL",
	"LIBKML_RESOLVE_STYLE=NO", "LIBKML_EXTERNAL_STYLE=NO", "OGR_SQLITE_STATIC_VIRTUAL_OGR=NO",
}

// reading holds the settings that decide what is read.
var reading = []string{
	"OGR_ARC_STEPSIZE=1", // each straight segment replaces at most this many degrees of an arc
	// Package input finds a sheet's header itself.
	"OGR_ODS_HEADERS=DISABLE", "OGR_XLS_HEADERS=DISABLE", "OGR_ODS_FIELD_TYPES=STRING", "OGR_XLS_FIELD_TYPES=STRING",
	"OGR_GEOJSON_DATE_AS_STRING=YES",            // or text such as 1234/5/6 becomes a date
	"OGR_CURRENT_DATE=2000-01-01T00:00:00.000Z", // so that a copy's bytes depend only on the file
	"GDAL_CACHEMAX=256", "GDAL_PYTHON_DRIVER_PATH=" + os.DevNull,
	"PROJ_DEBUG=2", // with --debug, PROJ then names the datum shift that it chooses
}

// userSetting matches the user's environment variables that are hidden from GDAL, since they could undo the settings
// above. Those that also match dataFolder are still passed on.
var (
	userSetting = regexp.MustCompile(`(?i)^(GDAL|OGR|OSR|CPL|GML|LIBKML|VSI)_|^\w+_proxy=`)
	dataFolder  = regexp.MustCompile(`(?i)^GDAL_(DATA|DRIVER_PATH)=`)
	driverLine  = regexp.MustCompile(`(?m)^\s+(\S.*?) -[a-z, ]*- \(`)
	errorLine   = regexp.MustCompile(`(?m)^ERROR \d+: (.*)`)
)

// An installation is a copy of GDAL's programs, with the environment that they run in.
type installation struct {
	folder string
	env    []string
}

// findInstallation asks GDAL for its drivers, so as to turn off all but the local ones.
func findInstallation(ctx context.Context) (*installation, error) {
	folder, err := findFolder()
	if err != nil {
		return nil, err
	}
	env := slices.DeleteFunc(os.Environ(), func(v string) bool { return userSetting.MatchString(v) && !dataFolder.MatchString(v) })
	g := &installation{folder, slices.Concat(env, dataVariables(folder), offline, reading)}
	var skipped []string
	for _, program := range []string{"ogrinfo", "gdalinfo"} {
		out, err := g.run(ctx, call{program: program, args: []string{"--formats"}, limit: time.Minute})
		drivers := driverLine.FindAllStringSubmatch(out.text, -1)
		if err == nil && drivers == nil {
			err = errors.New("it lists no formats")
		}
		if err != nil {
			return nil, fmt.Errorf("but %s does not work (%w); %s", filepath.Join(folder, program), err, installAdvice)
		}
		for _, match := range drivers {
			if name := match[1]; !slices.Contains(localDrivers, name) && !slices.Contains(skipped, name) {
				skipped = append(skipped, name)
			}
		}
	}
	g.env = append(g.env, "GDAL_SKIP="+strings.Join(skipped, ","))
	return g, nil
}

// A call is one run of one of GDAL's programs.
type call struct {
	program    string
	args       []string
	dir, stdin string
	limit      time.Duration
	// output, unless "", is a file in dir that may not grow past maxCopy.
	output string
}

// printed is what a program wrote to its standard output and its standard error.
type printed struct{ text, log string }

// firstError returns the first error that GDAL logged, or "".
func (p printed) firstError() string {
	if match := errorLine.FindStringSubmatch(p.log); match != nil {
		return fmt.Sprintf("%.300s", strings.TrimRight(words.Printable(match[1]), ". "))
	}
	return ""
}

var (
	errTimeLimit = errors.New("it did not finish in time")
	errTooLarge  = errors.New("its copy is too large")
)

func (g *installation) run(ctx context.Context, c call) (printed, error) {
	ctx, cancel := context.WithTimeoutCause(ctx, c.limit, errTimeLimit)
	defer cancel()
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	cmd := exec.CommandContext(ctx, filepath.Join(g.folder, c.program), c.args...)
	var stdout, stderr cappedBuffer
	cmd.Dir, cmd.Env, cmd.WaitDelay = c.dir, append(slices.Clip(g.env), "CPL_TMPDIR="+c.dir), time.Second
	cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader(c.stdin), &stdout, &stderr
	tooLarge := func() bool { return c.output != "" && fetch.SourceSize(filepath.Join(c.dir, c.output)) > maxCopy }
	go func() {
		for !tooLarge() {
			select {
			case <-ctx.Done():
				return
			case <-time.After(200 * time.Millisecond):
			}
		}
		stop(errTooLarge)
	}()
	err := cmd.Run()
	out := printed{strings.ReplaceAll(stdout.kept.String(), "\r\n", "\n"), stderr.kept.String()}
	switch {
	case tooLarge():
		err = errTooLarge
	case ctx.Err() != nil:
		err = context.Cause(ctx)
	case err != nil && out.firstError() != "":
		err = errors.New(out.firstError())
	}
	return out, err
}

// A cappedBuffer keeps the start of a program's output, and drops the rest.
type cappedBuffer struct{ kept bytes.Buffer }

func (b *cappedBuffer) Write(p []byte) (int, error) {
	const most = 32 << 20
	b.kept.Write(p[:min(len(p), most-b.kept.Len())])
	return len(p), nil
}
