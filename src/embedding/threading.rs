//! Whether an interpreter or a sandbox can move to another thread.

/// The mode of an interpreter or a sandbox that takes any closure or stream, and so must stay on
/// its thread.
#[derive(Debug)]
pub enum Local {}

/// The mode of an interpreter or a sandbox that takes only closures and streams that are `Send`,
/// and so is `Send` itself.
#[derive(Debug)]
pub enum Sendable {}

mod private {
    pub trait Sealed<M> {}
    impl<T> Sealed<super::Local> for T {}
    impl<T: Send> Sealed<super::Sendable> for T {}
}

/// What an interpreter of mode `M` can hold: anything if [`Local`], and what is `Send` if [`Sendable`].
pub trait Fits<M>: private::Sealed<M> {}

impl<T: private::Sealed<M>, M> Fits<M> for T {}

/// The host's streams and functions, each of which came through a `Fits<M>` bound.
pub(crate) struct Outside<'a, M> {
    pub input: Box<dyn std::io::Read + 'a>,
    pub output: Box<dyn std::io::Write + 'a>,
    pub errors: Box<dyn std::io::Write + 'a>,
    pub functions: super::function::Functions<'a>,
    mode: std::marker::PhantomData<M>,
}

impl<M> Default for Outside<'_, M> {
    fn default() -> Self {
        Self {
            input: Box::new(crate::stdio::input()),
            output: Box::new(crate::stdio::output()),
            errors: Box::new(crate::stdio::errors()),
            functions: Default::default(),
            mode: std::marker::PhantomData,
        }
    }
}

// SAFETY: the standard streams are `Send`, and so is all else that `Fits<Sendable>`.
#[allow(unsafe_code)]
unsafe impl Send for Outside<'_, Sendable> {}
