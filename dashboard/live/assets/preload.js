// Loading Plotly takes as long as all the rest of a lab's opening, so it is done before the click.
export default function ({ data: { prefix } }) {
  const assets = `${location.origin}${prefix}/assets`;
  import(`${assets}/plot.js`).then(({ loadPlotly }) => loadPlotly(prefix));
  import(`${assets}/panel.js`);
}
