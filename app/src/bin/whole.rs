fn main() {
    auscult_app::start_whole();
}
