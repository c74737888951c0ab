//! A canvas for plotters that follows its width, the theme and the screen's density.

use std::rc::Rc;

use plotters::{
    chart::{ChartContext, MeshStyle},
    coord::{
        Shift,
        cartesian::Cartesian2d,
        ranged1d::{Ranged, ValueFormatter},
    },
    prelude::*,
};
use plotters_canvas::CanvasBackend;
use wasm_bindgen::prelude::*;
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement, ResizeObserver};
use yew::prelude::*;

use crate::shell::Theme;

/// Measured in CSS pixels.
pub type Area = DrawingArea<CanvasBackend, Shift>;
pub type Drawn = Result<(), Box<dyn std::error::Error>>;

/// The style sheet's colours, for a canvas.
pub struct Palette {
    pub text: RGBColor,
    pub muted: RGBColor,
    pub line: RGBColor,
    pub surface: RGBColor,
    pub accent: RGBColor,
    pub fails: RGBColor,
    series: [RGBColor; 6],
}

const LIGHT: Palette = Palette {
    text: RGBColor(23, 37, 42),
    muted: RGBColor(84, 101, 108),
    line: RGBColor(218, 225, 228),
    surface: RGBColor(255, 255, 255),
    accent: RGBColor(13, 108, 117),
    fails: RGBColor(184, 35, 43),
    series: [
        RGBColor(79, 98, 196),
        RGBColor(184, 116, 10),
        RGBColor(142, 78, 170),
        RGBColor(84, 130, 53),
        RGBColor(100, 112, 128),
        RGBColor(30, 132, 190),
    ],
};

const DARK: Palette = Palette {
    text: RGBColor(228, 236, 238),
    muted: RGBColor(156, 173, 179),
    line: RGBColor(46, 60, 66),
    surface: RGBColor(22, 32, 37),
    accent: RGBColor(94, 201, 208),
    fails: RGBColor(255, 138, 138),
    series: [
        RGBColor(143, 160, 245),
        RGBColor(235, 180, 85),
        RGBColor(203, 150, 228),
        RGBColor(150, 200, 115),
        RGBColor(165, 178, 195),
        RGBColor(105, 185, 240),
    ],
};

impl Palette {
    /// The colour of the `index`-th series. Colours repeat, so label each series too.
    pub fn series(&self, index: usize) -> RGBColor {
        self.series[index % self.series.len()]
    }

    pub fn font(&self, colour: RGBColor) -> TextStyle<'static> {
        ("sans-serif", 12).into_font().color(&colour)
    }

    /// A chart's axes and grid in these colours, ready to be adjusted and drawn.
    pub fn mesh<'a, 'b, X, Y>(
        &self,
        chart: &'b mut ChartContext<'a, CanvasBackend, Cartesian2d<X, Y>>,
    ) -> MeshStyle<'a, 'b, X, Y, CanvasBackend>
    where
        X: Ranged + ValueFormatter<X::ValueType>,
        Y: Ranged + ValueFormatter<Y::ValueType>,
    {
        let mut mesh = chart.configure_mesh();
        mesh.max_light_lines(0).bold_line_style(self.line).axis_style(self.line);
        mesh.label_style(self.font(self.muted)).axis_desc_style(self.font(self.muted));
        mesh
    }
}

type Painter = dyn Fn(&Area, &Palette) -> Drawn;

/// Draws a plot. A new one is never equal to the last, so the plot is redrawn with its owner.
#[derive(Clone)]
pub struct Draw(Rc<Painter>);

impl Draw {
    pub fn new(draw: impl Fn(&Area, &Palette) -> Drawn + 'static) -> Self {
        Self(Rc::new(draw))
    }
}

impl PartialEq for Draw {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

#[derive(PartialEq, Properties)]
pub struct Props {
    pub draw: Draw,
    /// In CSS pixels. The width is that of the container.
    pub height: u32,
    /// What the plot shows, in words.
    pub label: AttrValue,
}

#[component]
pub fn Plot(props: &Props) -> Html {
    let (node, redraw, theme) =
        (use_node_ref(), use_force_update(), use_context::<Theme>().unwrap_or_default());
    use_effect_with(node.clone(), |node| {
        let on_resize = Closure::<dyn Fn()>::new(move || redraw.force_update());
        let observer = ResizeObserver::new(on_resize.as_ref().unchecked_ref()).ok();
        observer
            .as_ref()
            .zip(node.cast::<HtmlCanvasElement>())
            .inspect(|(observer, canvas)| observer.observe(canvas));
        move || {
            observer.inspect(ResizeObserver::disconnect);
            drop(on_resize);
        }
    });
    let (canvas, draw, height) = (node.clone(), props.draw.clone(), props.height);
    use_effect(move || {
        let painted = canvas.cast().map(|canvas| {
            paint(&canvas, height, &draw, if theme.is_dark { &DARK } else { &LIGHT })
        });
        if let Some(Err(error)) = painted {
            web_sys::console::error_1(&format!("A plot could not be drawn: {error}").into());
        }
    });
    html! { <canvas class="plot" role="img" aria-label={&props.label} ref={node} /> }
}

fn paint(canvas: &HtmlCanvasElement, height: u32, draw: &Draw, palette: &Palette) -> Drawn {
    const NO_CONTEXT: &str = "the canvas has no 2D context";
    canvas.style().set_property("height", &format!("{height}px")).map_err(|_| NO_CONTEXT)?;
    let (width, density) =
        (canvas.client_width() as u32, gloo::utils::window().device_pixel_ratio().max(1.0));
    if width == 0 {
        return Ok(());
    }
    canvas.set_width((f64::from(width) * density).round() as u32);
    canvas.set_height((f64::from(height) * density).round() as u32);
    let context: CanvasRenderingContext2d =
        canvas.get_context("2d").ok().flatten().ok_or(NO_CONTEXT)?.unchecked_into();
    context.scale(density, density).map_err(|_| NO_CONTEXT)?;
    let area =
        CanvasBackend::with_canvas_object(canvas.clone()).ok_or(NO_CONTEXT)?.into_drawing_area();
    draw.0(&area.shrink((0, 0), (width, height)), palette)
}
