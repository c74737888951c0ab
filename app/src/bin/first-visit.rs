fn main() {
    auscult_app::start_first_visit();
}
