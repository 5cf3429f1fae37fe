package gdal

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
)

// Variable names the environment variable that gives the folder of GDAL's programs.
const Variable = "OUTSKIRTS_GDAL"

// installAdvice is the next step for a user without GDAL.
const installAdvice = "install QGIS or GDAL (apt install gdal-bin, brew install gdal, or conda install -c conda-forge gdal), " +
	"or set " + Variable + " to the folder that holds ogr2ogr"

// findFolder returns the folder of GDAL's programs. Its error is worded to follow "..., which needs
// GDAL,".
func findFolder() (string, error) {
	if given := os.Getenv(Variable); given != "" {
		folders := []string{given, filepath.Join(given, "bin")}
		if info, err := os.Stat(given); err == nil && !info.IsDir() {
			folders = []string{filepath.Dir(given)}
		}
		if i := slices.IndexFunc(folders, hasPrograms); i >= 0 {
			return filepath.Abs(folders[i])
		}
		return "", fmt.Errorf("but %s names %s, which has no ogr2ogr; %s", Variable, given, installAdvice)
	}
	if path, err := exec.LookPath("ogr2ogr"); err == nil {
		return filepath.Dir(path), nil
	}
	if folder := newestInstall(installPatterns(runtime.GOOS, os.Getenv)); folder != "" {
		return folder, nil
	}
	return "", fmt.Errorf("and GDAL is not installed; %s", installAdvice)
}

func hasPrograms(folder string) bool {
	folder, err := filepath.Abs(folder)
	if err == nil {
		_, err = exec.LookPath(filepath.Join(folder, "ogr2ogr"))
	}
	return err == nil
}

// installPatterns returns patterns for the folders outside the PATH in which QGIS and package managers put
// GDAL. Linux has none, because QGIS uses the system's GDAL there.
func installPatterns(system string, getenv func(string) string) []string {
	switch system {
	case "windows":
		return []string{
			filepath.Join(getenv("ProgramFiles"), "QGIS*", "bin"),
			filepath.Join(getenv("SystemDrive")+string(filepath.Separator), "OSGeo4W*", "bin"),
			filepath.Join(getenv("LOCALAPPDATA"), "Programs", "OSGeo4W*", "bin"),
		}
	case "darwin":
		return []string{
			"/Applications/QGIS*.app/Contents/MacOS/bin", "/Applications/QGIS*.app/Contents/MacOS",
			filepath.Join(getenv("HOME"), "Applications/QGIS*.app/Contents/MacOS/bin"),
			filepath.Join(getenv("HOME"), "Applications/QGIS*.app/Contents/MacOS"),
			"/opt/homebrew/bin", "/usr/local/bin",
		}
	}
	return nil
}

// newestInstall returns a folder that holds GDAL, trying the patterns in order. If a pattern matches
// several, it takes the last by name, which is usually the newest version.
func newestInstall(patterns []string) string {
	for _, pattern := range patterns {
		folders, _ := filepath.Glob(pattern) // a pattern that cannot be read matches nothing
		for _, folder := range slices.Backward(folders) {
			if filepath.IsAbs(folder) && hasPrograms(folder) {
				return folder
			}
		}
	}
	return ""
}

// dataVariables returns the environment variables that point GDAL and PROJ at the data beside their programs. QGIS and
// conda set these in start-up scripts, which do not run here.
func dataVariables(folder string) (env []string) {
	point := func(name, marker string, variables ...string) {
		if slices.ContainsFunc(variables, func(v string) bool { return os.Getenv(v) != "" }) {
			return
		}
		for _, share := range []string{"../share", "../apps/gdal/share", "../Resources", "../Resources/qgis", "../../Resources"} {
			dir := filepath.Join(folder, share, name)
			if _, err := os.Stat(filepath.Join(dir, marker)); err == nil {
				for _, v := range variables {
					env = append(env, v+"="+dir)
				}
				return
			}
		}
	}
	point("proj", "proj.db", "PROJ_DATA", "PROJ_LIB")
	point("gdal", "header.dxf", "GDAL_DATA")
	return env
}
