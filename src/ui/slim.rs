//! `into_any`, with less code, for the screens whose download is counted.
//!
//! For each view, Leptos compiles four things: building it, patching it, and two ways to hydrate it.
//! A view that goes through `Slim` is replaced rather than patched when it is drawn again. So use
//! `into_any` for anything that is redrawn while a finger or the cursor may be on it.

use leptos::attr::Attribute;
use leptos::attr::any_attribute::AnyAttribute;
use leptos::prelude::*;
use leptos::tachys::hydration::Cursor;
use leptos::tachys::renderer::types::{Element, Node};
use leptos::tachys::view::{Position, PositionState};

pub trait Slim: RenderHtml + Sized {
    /// For a view that may be in the page as the server sends it.
    fn served(self) -> AnyView {
        Replaced(Box::new(Served(self.into_owned()))).into_any()
    }

    /// For a view that only ever appears later. It cannot be rendered on the server.
    fn browser_only(self) -> AnyView {
        Replaced(Box::new(BrowserOnly(self.into_owned()))).into_any()
    }
}

impl<V: RenderHtml> Slim for V {}

/// All that is compiled for each view.
trait Drawable: Send {
    fn build(self: Box<Self>) -> Drawn;

    fn hydrate(self: Box<Self>, _: &Cursor, _: &PositionState) -> Drawn {
        unreachable!("a browser-only view is being hydrated")
    }

    fn write_html(self: Box<Self>, _: &mut String, _: &mut Position) {
        unreachable!("a browser-only view is being rendered on the server")
    }
}

struct BrowserOnly<V>(V);

impl<V: RenderHtml + 'static> Drawable for BrowserOnly<V> {
    fn build(self: Box<Self>) -> Drawn {
        Drawn(Box::new(self.0.build()))
    }
}

struct Served<V>(V);

impl<V: RenderHtml + 'static> Drawable for Served<V> {
    fn build(self: Box<Self>) -> Drawn {
        Drawn(Box::new(self.0.build()))
    }

    #[cfg(feature = "hydrate")]
    fn hydrate(self: Box<Self>, cursor: &Cursor, position: &PositionState) -> Drawn {
        Drawn(Box::new(self.0.hydrate::<true>(cursor, position)))
    }

    #[cfg(feature = "ssr")]
    fn write_html(self: Box<Self>, html: &mut String, position: &mut Position) {
        let (escapes_text, marks_branches) = (true, false);
        self.0.to_html_with_buf(html, position, escapes_text, marks_branches, Vec::new());
    }
}

struct Drawn(Box<dyn Mountable>);

impl Mountable for Drawn {
    fn unmount(&mut self) {
        self.0.unmount();
    }

    fn mount(&mut self, parent: &Element, marker: Option<&Node>) {
        self.0.mount(parent, marker);
    }

    fn insert_before_this(&self, child: &mut dyn Mountable) -> bool {
        self.0.insert_before_this(child)
    }

    fn elements(&self) -> Vec<Element> {
        self.0.elements()
    }
}

struct Replaced(Box<dyn Drawable>);

impl Render for Replaced {
    type State = Drawn;

    fn build(self) -> Drawn {
        self.0.build()
    }

    fn rebuild(self, old: &mut Drawn) {
        let mut new = self.0.build();
        old.insert_before_this(&mut new);
        std::mem::replace(old, new).unmount();
    }
}

impl AddAnyAttr for Replaced {
    type Output<A: Attribute> = <AnyView as AddAnyAttr>::Output<A>;

    fn add_any_attr<A: Attribute>(self, attribute: A) -> Self::Output<A> {
        self.into_any().add_any_attr(attribute)
    }
}

impl RenderHtml for Replaced {
    type AsyncOutput = Self;
    type Owned = Self;

    const MIN_LENGTH: usize = 0;

    // Data is loaded above these views, so there is nothing in them to wait for.
    fn dry_resolve(&mut self) {}

    async fn resolve(self) -> Self {
        self
    }

    fn to_html_with_buf(
        self,
        html: &mut String,
        position: &mut Position,
        _: bool,
        _: bool,
        _: Vec<AnyAttribute>,
    ) {
        self.0.write_html(html, position);
    }

    fn hydrate<const FROM_SERVER: bool>(self, cursor: &Cursor, position: &PositionState) -> Drawn {
        self.0.hydrate(cursor, position)
    }

    fn into_owned(self) -> Self {
        self
    }
}
