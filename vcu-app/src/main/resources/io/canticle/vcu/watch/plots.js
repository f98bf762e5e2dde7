// The plots. Values with one unit share a chart, and a value with labels or with no unit has its own.

class Plots {
  static KEPT_SECONDS = 60;
  static MOST = 16;

  /** The next row to ask the watcher for. */
  row = 0;
  faultTimes = [];
  values = [];
  charts = [];
  /** The times, and each plotted value's numbers by its name. */
  live = { times: [], numbers: new Map() };
  /** While paused, `live` as it then was. */
  held = null;
  /** The time under the pointer, or the last that was tapped. */
  pointedAt = null;

  constructor(holder, onMoment) {
    this.holder = holder;
    this.onMoment = onMoment;
  }

  /** `values` are the car's descriptions of those to plot. Their past is fetched again. */
  choose(values) {
    this.values = values;
    this.row = 0;
    const style = getComputedStyle(document.documentElement);
    this.colour = name => style.getPropertyValue(name).trim();
    const colours = this.colour("--series").split(/\s+/);
    const groups = [];
    for (const value of values) {
      const unit = value.labels.length ? "" : value.unit;
      let group = groups.find(other => unit && other.unit === unit && other.lines.length < colours.length);
      if (!group) groups.push(group = { unit, lines: [] });
      group.lines.push({ value, colour: colours[group.lines.length] });
    }
    this.charts.forEach(chart => chart.plot.destroy());
    this.holder.replaceChildren();
    this.charts = groups.map(group => this.addChart(group.lines));
  }

  addLegend(lines) {
    this.holder.append(element("div", "legend", ...lines.map(line => {
      line.reading = element("b", "");
      const swatch = element("i", "");
      swatch.style.background = line.colour;
      const entry = element("div", "", swatch, element("span", "", line.value.name), line.reading);
      entry.title = entry.dataset.value = line.value.name;
      return entry;
    })));
  }

  addChart(lines) {
    this.addLegend(lines);
    const { labels, unit } = lines[0].value;
    const named = labels.length > 0 && labels.length <= 8;
    const grid = { stroke: this.colour("--line"), width: 1 };
    const axis = { stroke: this.colour("--soft"), grid, ticks: { show: false } };
    const plot = new uPlot({
      width: this.holder.clientWidth,
      height: named ? 44 + 16 * labels.length : 150,
      padding: [8, 22, 0, 0],
      legend: { show: false },
      cursor: { show: false },
      scales: {
        x: { time: false },
        y: { range: (_, low, high) => named ? [-0.3, labels.length - 0.7] : Plots.range(low, high, unit) },
      },
      axes: [
        { ...axis, size: 24, values: (_, times) => times.map(time => `${time} s`) },
        named
          ? { ...axis, size: 76, splits: () => [...labels.keys()], values: () => labels.map(text => text.slice(0, 10)) }
          : { ...axis, size: 76, space: 26, values: (_, ticks) => ticks.map(tick => `${tick} ${unit}`.slice(0, 11)) },
      ],
      series: [{}, ...lines.map(line => ({
        stroke: line.colour,
        width: 2,
        points: { show: false },
        ...labels.length ? { paths: uPlot.paths.stepped({ align: 1 }) } : {},
      }))],
      hooks: { draw: [drawn => this.markTimes(drawn)] },
    }, [[], ...lines.map(() => [])], this.holder);
    // Past readings are shown only while paused, so that they cannot pass for live ones.
    const point = event => {
      this.pointedAt = plot.posToVal(event.clientX - plot.over.getBoundingClientRect().left, "x");
      this.draw();
    };
    plot.over.onclick = event => { this.held ??= this.live; point(event); };
    plot.over.onpointermove = event => { if (this.held && event.pointerType === "mouse") point(event); };
    return { plot, lines };
  }

  static range(low, high, unit) {
    const top = Math.max(high ?? 0, unit === "%" ? 100 : 1e-3, low === high ? 1 : 0);
    return uPlot.rangeNum(Math.min(low ?? 0, 0), top, 0.02, true);
  }

  markTimes(plot) {
    const mark = (times, colour) => {
      plot.ctx.fillStyle = this.colour(colour);
      for (const time of times.filter(time => time >= plot.scales.x.min && time <= plot.scales.x.max)) {
        plot.ctx.fillRect(plot.valToPos(time, "x", true), plot.bbox.top, devicePixelRatio, plot.bbox.height);
      }
    };
    mark(this.faultTimes, "--bad");
    mark(this.pointedAt === null ? [] : [this.pointedAt], "--ink");
  }

  /**
   * Puts a row of nulls into each gap, so that no line crosses it. A watcher that was restarted numbers its rows anew,
   * so those that the page already has are left out.
   */
  withGaps([times, ...columns], gapSeconds) {
    let last = this.row === 0 ? undefined : this.live.times.at(-1);
    const result = [[], ...columns.map(() => [])];
    const add = cells => cells.forEach((cell, column) => result[column].push(cell));
    times.forEach((time, i) => {
      if (time <= last) return;
      if (time - last > gapSeconds) add([(last + time) / 2, ...columns.map(() => null)]);
      add([last = time, ...columns.map(numbers => numbers[i])]);
    });
    return result;
  }

  /** The news is the times and then each plotted value, from `row` on. Rows over `gapSeconds` apart are not joined. */
  append(news, nextRow, gapSeconds) {
    const [times, ...columns] = this.withGaps(news, gapSeconds);
    const old = this.row === 0 ? Infinity
      : Math.max(this.live.times.findIndex(time => time >= (times.at(-1) ?? 0) - Plots.KEPT_SECONDS), 0);
    const joined = (before = [], added) => before.slice(old).concat(added);
    this.live = {
      times: joined(this.live.times, times),
      numbers: new Map(this.values.map(({ name }, i) => [name, joined(this.live.numbers.get(name), columns[i])])),
    };
    this.row = nextRow;
    if (this.held) this.completeHeld();
    if (!this.held || old === Infinity) this.draw();
  }

  /** A value that is added while paused gets as much of the held time as the watcher still has. */
  completeHeld() {
    for (const [name, numbers] of this.live.numbers) {
      if (!this.held.numbers.has(name)) {
        const byTime = new Map(this.live.times.map((time, i) => [time, numbers[i]]));
        this.held.numbers.set(name, this.held.times.map(time => byTime.get(time) ?? null));
      }
    }
  }

  setPaused(paused) {
    this.held = paused ? this.live : null;
    this.pointedAt = null;
    this.draw();
  }

  /** For another run. */
  clear() {
    this.live = { times: [], numbers: new Map() };
    this.held = this.pointedAt = null;
  }

  /** The span is in seconds. A shorter one is moved so that it still holds the moment that was pointed at. */
  setSpan(seconds) {
    this.seconds = seconds;
    const lost = this.pointedAt !== null && this.pointedAt < this.held.times.at(-1) - seconds;
    this.heldEnd = lost ? this.pointedAt + seconds / 2 : undefined;
    this.draw();
  }

  draw() {
    const { times, numbers } = this.held ?? this.live;
    if (!this.held) this.heldEnd = undefined;
    const max = Math.max(this.heldEnd ?? times.at(-1) ?? 0, this.seconds);
    const pointed = this.pointedAt === null ? -1 : times.findIndex(time => time >= this.pointedAt);
    const at = pointed < 0 ? times.length - 1 : pointed;
    const width = this.holder.clientWidth;
    for (const { plot, lines } of this.charts) {
      const columns = lines.map(line => numbers.get(line.value.name) ?? times.map(() => null));
      plot.batch(() => {
        if (plot.width !== width) plot.setSize({ width, height: plot.height });
        plot.setData([times, ...columns], false);
        plot.setScale("x", { min: max - this.seconds, max });
      });
      lines.forEach((line, i) => line.reading.textContent = inWords(line.value, columns[i][at]));
    }
    this.onMoment(this.held ? times[at] ?? 0 : null);
  }
}
