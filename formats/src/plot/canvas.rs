//! SVG elements.

pub(super) const INK: &str = "#24292f";
const RULE: &str = "#8c959f";
/// A longer paragraph is cut short.
const MOST_LINES: usize = 5;

/// A rectangle in pixels. Places in it are pairs in `0..=1`, from the bottom left.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub(super) left: f64,
    pub(super) top: f64,
    pub(super) width: f64,
    pub(super) height: f64,
}

impl Frame {
    pub(super) fn pixel(self, [x, y]: [f64; 2]) -> [f64; 2] {
        [
            self.left + x * self.width,
            self.top + (1.0 - y) * self.height,
        ]
    }

    /// `x y`, for path data.
    pub(super) fn at(self, place: [f64; 2]) -> String {
        let [x, y] = self.pixel(place);
        format!("{x:.1} {y:.1}")
    }
}

/// (place along the axis, label).
pub(super) type Ticks = Vec<(f64, String)>;

/// A kind of text.
#[derive(Clone, Copy)]
pub(super) enum Style {
    Heading,
    Title,
    Plain,
    Code,
    Note,
}

impl Style {
    fn attributes(self) -> &'static str {
        match self {
            Self::Heading => "font-size=\"16\" font-weight=\"bold\"",
            Self::Title => "font-weight=\"bold\"",
            Self::Plain => "",
            Self::Code => "font-family=\"monospace\"",
            Self::Note => "font-size=\"12\" fill=\"#59636e\"",
        }
    }

    /// The pixels that a character takes on average, in a wide font.
    pub(super) fn advance(self) -> f64 {
        match self {
            Self::Heading => 10.5,
            Self::Title => 8.6,
            Self::Plain => 7.4,
            Self::Code => 7.9,
            Self::Note => 6.6,
        }
    }
}

#[derive(Default)]
pub(super) struct Canvas(String);

impl Canvas {
    pub(super) fn finish(self, width: f64, height: f64) -> String {
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" viewBox=\"0 0 {width:.0} {height:.0}\" \
             font-family=\"sans-serif\" font-size=\"13\" fill=\"{INK}\">\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{}</svg>\n",
            self.0
        )
    }

    /// Writes text downward from its top left corner, in lines of at most `width` pixels, and returns where it ends.
    pub(super) fn paragraph(
        &mut self,
        [left, mut top]: [f64; 2],
        width: f64,
        style: Style,
        text: &str,
    ) -> f64 {
        let most = (width / style.advance()) as usize;
        let mut lines: Vec<String> = Vec::new();
        for word in shortened(text, MOST_LINES * most).split_whitespace() {
            let has_room = |line: &&mut String| line.chars().count() + word.chars().count() < most;
            match lines.last_mut().filter(has_room) {
                Some(line) => line.extend([" ", word]),
                None => lines.push(shortened(word, most)),
            }
        }
        for line in lines {
            self.text([left, top + 14.0], style.attributes(), &line);
            top += 18.0;
        }
        top
    }

    /// `style` is attributes of our own; `text` may be the user's.
    fn text(&mut self, [x, y]: [f64; 2], style: &str, text: &str) {
        let escape = |c: char| match c {
            '<' => "&lt;".into(),
            '>' => "&gt;".into(),
            '&' => "&amp;".into(),
            _ if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') => " ".into(),
            _ => c.to_string(),
        };
        self.0 += &format!(
            "<text x=\"{x:.1}\" y=\"{y:.1}\" {style}>{}</text>\n",
            text.chars().map(escape).collect::<String>()
        );
    }

    pub(super) fn path(&mut self, data: &str, style: &str) {
        if !data.is_empty() {
            self.0 += &format!("<path {style} d=\"{data}\"/>\n");
        }
    }

    /// A path with round ends, so that `M x y h0` is a dot.
    pub(super) fn stroke(&mut self, data: &str, colour: &str, width: f64) {
        self.path(
            data,
            &format!("fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\" stroke-linecap=\"round\""),
        );
    }

    /// A number in a disc.
    pub(super) fn badge(&mut self, [x, y]: [f64; 2], colour: &str, number: usize) {
        self.0 += &format!(
            "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"9\" fill=\"{colour}\" stroke=\"white\"/>\n"
        );
        self.text(
            [x, y + 4.0],
            "text-anchor=\"middle\" font-size=\"11\" font-weight=\"bold\" fill=\"white\"",
            &number.to_string(),
        );
    }

    /// The border of a frame, with the (title, ticks) of its horizontal and its vertical axis.
    pub(super) fn axes(
        &mut self,
        frame: Frame,
        [(x_title, x_ticks), (y_title, y_ticks)]: [(&str, &Ticks); 2],
    ) {
        let mut data = format!(
            "M{}h{:.1}v{:.1}h-{:.1}z",
            frame.at([0.0, 1.0]),
            frame.width,
            frame.height,
            frame.width
        );
        let mut taken = f64::MIN;
        for (place, label) in x_ticks {
            let [x, y] = frame.pixel([*place, 0.0]);
            data += &format!("M{x:.1} {y:.1}v4");
            // A label that would run into the one before it is left out.
            let half = 2.0 + 3.4 * label.chars().count().min(11) as f64;
            if x - half < taken {
                continue;
            }
            taken = x + half;
            self.text(
                [x, y + 18.0],
                "text-anchor=\"middle\" font-size=\"11\"",
                &shortened(label, 11),
            );
        }
        for (place, label) in y_ticks {
            let [x, y] = frame.pixel([0.0, *place]);
            data += &format!("M{x:.1} {y:.1}h-4");
            self.text(
                [x - 7.0, y + 4.0],
                "text-anchor=\"end\" font-size=\"11\"",
                &shortened(label, 10),
            );
        }
        self.stroke(&data, RULE, 1.0);
        let most = ((frame.width + 60.0) / Style::Plain.advance()) as usize;
        self.text(
            [
                frame.left + frame.width / 2.0,
                frame.top + frame.height + 38.0,
            ],
            "text-anchor=\"middle\"",
            &shortened(x_title, most),
        );
        self.text(
            [frame.left - 58.0, frame.top - 20.0],
            "",
            &shortened(y_title, most),
        );
    }
}

pub(super) fn shortened(text: &str, most: usize) -> String {
    if text.chars().count() <= most {
        text.into()
    } else {
        text.chars().take(most - 1).chain(['…']).collect()
    }
}
