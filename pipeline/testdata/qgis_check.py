"""Opens a GeoPackage in QGIS, prints as JSON what QGIS makes of it, and draws its project.

Usage: QT_QPA_PLATFORM=offscreen python3 qgis_check.py FILE.gpkg PICTURE.png [LON LAT METRES]
"""

import json
import sys
from collections import Counter

from qgis.core import (
    Qgis,
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsExpressionContextUtils,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsProject,
    QgsProviderRegistry,
    QgsRectangle,
    QgsRenderContext,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QSize


def describe(layer: QgsVectorLayer) -> dict[str, object]:
    """Counts the features under each entry of the legend. One that no symbol can draw counts as "undrawn"."""
    renderer, context = layer.renderer().clone(), QgsRenderContext()
    context.expressionContext().appendScopes(QgsExpressionContextUtils.globalProjectLayerScopes(layer))
    labels = {item.ruleKey(): item.label() for item in renderer.legendSymbolItems()}
    classes: Counter[str] = Counter()
    renderer.startRender(context, layer.fields())
    for feature in layer.getFeatures():
        context.expressionContext().setFeature(feature)
        if [int(s.type()) for s in renderer.symbolsForFeature(feature, context)] == [int(layer.geometryType())]:
            classes.update(labels[key] for key in renderer.legendKeysForFeature(feature, context) if key in labels)
        else:
            classes["undrawn"] += 1
    renderer.stopRender(context)
    return {
        "name": layer.name(),
        "renderer": renderer.type(),
        "classes": classes,
        "aliases": layer.attributeAliases(),
        "label": layer.labeling().settings().fieldName if layer.labelsEnabled() else "",
    }


def draw(project: QgsProject, picture: str, close_up: list[float]) -> list[str]:
    """Draws the project's first view, or a square around a position. It returns the labels that were placed."""
    settings = QgsMapSettings()
    settings.setLayers(project.layerTreeRoot().layerOrder())
    settings.setDestinationCrs(project.crs())
    settings.setOutputSize(QSize(1000, 1300))
    settings.setExtent(project.viewSettings().defaultViewExtent())
    if close_up:
        to_map = QgsCoordinateTransform(QgsCoordinateReferenceSystem("EPSG:4326"), project.crs(), project)
        settings.setExtent(QgsRectangle.fromCenterAndSize(to_map.transform(*close_up[:2]), close_up[2], close_up[2]))
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    job.renderedImage().save(picture)
    return sorted(label.labelText for label in job.takeLabelingResults().allLabels())


def main(path: str, picture: str, *close_up: str) -> None:
    found = QgsProviderRegistry.instance().providerMetadata("ogr").querySublayers(path, Qgis.SublayerQueryFlag.ResolveGeometryType)
    layers = [describe(QgsVectorLayer(s.uri(), s.name(), "ogr")) for s in found if s.name() != "layer_styles"]
    project = QgsProject.instance()
    if not project.read(f"geopackage:{path}?projectName=Outskirts"):
        sys.exit(project.error())
    shown = [describe(layer) for layer in project.layerTreeRoot().layerOrder()]
    print(json.dumps({"layers": layers, "project": shown, "labels": draw(project, picture, [float(x) for x in close_up])}))
    project.clear()


if __name__ == "__main__":
    application = QgsApplication([], False)
    application.initQgis()
    main(*sys.argv[1:])
