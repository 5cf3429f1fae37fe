{{define "style" -}}
<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling|Fields|Rendering" {{template "switches" .Style}}>
{{template "look" .}}
</qgis>
{{end}}

{{define "switches" -}}
labelsEnabled="{{if .Label}}1{{else}}0{{end}}" hasScaleBasedVisibilityFlag="{{if .Scale}}1{{else}}0{{end}}" minScale="{{.Scale}}" maxScale="0"
{{- end}}

{{define "look" -}}
{{$by := .Style.By -}}
{{if gt (len .Kinds) 1 -}}
<renderer-v2 type="RuleRenderer">
  <rules key="root">
  {{- range .Classes}}
    <rule key="rule{{.Number}}" symbol="{{.Number}}" label="{{xml .Label}}" filter="geometry_type($geometry) = '{{.Kind}}'{{if $by}} AND &quot;{{$by}}&quot; = {{xml .Value}}{{end}}"/>
  {{- end}}
  </rules>
{{- else if .Graduated -}}
<renderer-v2 type="graduatedSymbol" attr="{{$by}}" graduatedMethod="GraduatedColor" enableorderby="1">
  <orderby><orderByClause asc="1" nullsFirst="1">"{{$by}}"</orderByClause></orderby>
  <ranges>
  {{- range .Classes}}
    <range symbol="{{.Number}}" lower="{{.From}}" upper="{{.To}}" label="{{xml .Label}}" render="true"/>
  {{- end}}
  </ranges>
{{- else if $by -}}
<renderer-v2 type="categorizedSymbol" attr="{{$by}}">
  <categories>
  {{- range .Classes}}
    <category symbol="{{.Number}}" value="{{xml .Value}}" label="{{xml .Label}}" render="true"/>
  {{- end}}
  </categories>
{{- else -}}
<renderer-v2 type="singleSymbol">
{{- end}}
  <symbols>{{range .Classes}}{{template "symbol" .}}{{end}}
  </symbols>
</renderer-v2>
{{if .Style.Label}}{{template "labels" .}}{{end}}
<aliases>
{{- range .Fields}}
  <alias field="{{.Name}}" name="{{xml (alias .)}}"/>
{{- end}}
</aliases>
{{- end}}

{{define "symbol"}}
{{- if eq .Kind "Point"}}
    <symbol name="{{.Number}}" type="marker" alpha="1"><layer class="SimpleMarker" enabled="1">
      <prop k="name" v="{{.Shape}}"/><prop k="size" v="{{.Marker}}"/><prop k="color" v="{{rgb .Color}},255"/>
      <prop k="outline_color" v="255,255,255,255"/><prop k="outline_width" v="0.3"/>
{{- else if eq .Kind "Line"}}
    <symbol name="{{.Number}}" type="line" alpha="1"><layer class="SimpleLine" enabled="1">
      <prop k="line_color" v="{{rgb .Color}},255"/><prop k="line_width" v="{{.Width}}"/>
      <prop k="line_style" v="{{if .Dashed}}dash{{else}}solid{{end}}"/><prop k="capstyle" v="round"/><prop k="joinstyle" v="round"/>
{{- else}}
    <symbol name="{{.Number}}" type="fill" alpha="1"><layer class="SimpleFill" enabled="1">
      <prop k="color" v="{{rgb .Color}},64"/><prop k="style" v="{{if .Hollow}}no{{else}}solid{{end}}"/>
      <prop k="outline_color" v="{{rgb .Color}},255"/><prop k="outline_width" v="{{.Width}}"/>
      <prop k="outline_style" v="{{if .Dashed}}dash{{else}}solid{{end}}"/>
{{- end}}
    </layer></symbol>
{{- end}}

{{define "labels" -}}
<labeling type="simple"><settings>
{{- if .Style.LabelInside}}
  <text-style fieldName="{{xml .Style.Label}}" isExpression="1" fontFamily="Sans Serif" fontSize="8" fontSizeUnit="Point" fontWeight="75" textColor="255,255,255,255" textOpacity="1">
    <text-buffer bufferDraw="1" bufferSize="0.5" bufferSizeUnits="MM" bufferColor="{{rgb .Style.Symbol.Color}},255" bufferOpacity="1"/>
  </text-style>
  <placement placement="1" quadOffset="4" priority="{{.Style.Level}}"/>
{{- else}}
  <text-style fieldName="{{xml .Style.Label}}" isExpression="1" fontFamily="Sans Serif" fontSize="8" fontSizeUnit="Point" fontWeight="50" textColor="28,37,48,255" textOpacity="1">
    <text-buffer bufferDraw="1" bufferSize="0.8" bufferSizeUnits="MM" bufferColor="255,255,255,255" bufferOpacity="1"/>
  </text-style>
  <placement placement="{{if eq (index .Kinds 0) "Line"}}2{{else}}0{{end}}" placementFlags="10" dist="{{if eq (index .Kinds 0) "Line"}}0.3{{else}}2{{end}}" distUnits="MM" priority="{{.Style.Level}}"/>
{{- end}}
  <rendering drawLabels="1" obstacle="0" scaleVisibility="{{if .Style.LabelScale}}1{{else}}0{{end}}" scaleMin="0" scaleMax="{{.Style.LabelScale}}"/>
</settings></labeling>
{{- end}}

{{define "extent"}}xmin="{{.Left}}" ymin="{{.Bottom}}" xmax="{{.Right}}" ymax="{{.Top}}"{{end}}

{{define "mercator"}}<spatialrefsys><srsid>3857</srsid><authid>EPSG:3857</authid></spatialrefsys>{{end}}

{{define "project" -}}
<!DOCTYPE qgis>
<qgis version="3.22.0" projectname="Outskirts">
<title>Outskirts</title>
<projectCrs>{{template "mercator"}}</projectCrs>
<layer-tree-group>
{{- range .Layers}}
  <layer-tree-layer id="{{.ID}}" name="{{xml .Style.Title}}" source="{{xml .Source}}" providerKey="ogr" checked="Qt::Checked" expanded="1"/>
{{- end}}
</layer-tree-group>
<projectlayers>
{{- range .Layers}}
<maplayer type="vector" geometry="{{index .Kinds 0}}" {{template "switches" .Style}}>
<id>{{.ID}}</id>
<datasource>{{xml .Source}}</datasource>
<layername>{{xml .Style.Title}}</layername>
<attribution>{{xml .Credit}}</attribution>
<srs><spatialrefsys><srsid>3452</srsid><authid>EPSG:4326</authid></spatialrefsys></srs>
<provider encoding="UTF-8">ogr</provider>
{{template "look" .}}
</maplayer>
{{- end}}
</projectlayers>
<properties>
  <SpatialRefSys><ProjectionsEnabled type="int">1</ProjectionsEnabled></SpatialRefSys>
  <Measure><Ellipsoid type="QString">EPSG:7030</Ellipsoid></Measure>
  <Paths><Absolute type="bool">false</Absolute></Paths>
</properties>
<ProjectViewSettings><DefaultViewExtent {{template "extent" .Extent}}>{{template "mercator"}}</DefaultViewExtent></ProjectViewSettings>
</qgis>
{{end}}
