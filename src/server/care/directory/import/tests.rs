use super::*;
use crate::server::platform::spreadsheet::MOST_BYTES;
use crate::server::tests::damage;
use proptest::prelude::*;

const CLEAN: &str =
    "名称,電話番号,緯度,経度\n髙原病院,023-000-0001,38.25,140.33\nさくら病院,0237-00-0002,,\n";

fn hospitals(file: &[u8]) -> Vec<[String; 4]> {
    let reading = read(Subject::Hospitals, file, &Answers::default());
    assert_eq!(reading.problems, [], "{}", String::from_utf8_lossy(file));
    reading
        .rows
        .iter()
        .map(|row| ["name", "phone", "latitude", "longitude"].map(|field| row.get(field).into()))
        .collect()
}

fn expected() -> Vec<[String; 4]> {
    [["髙原病院", "0230000001", "38.25", "140.33"], ["さくら病院", "0237000002", "", ""]]
        .map(|row| row.map(Into::into))
        .into()
}

fn problems(file: &[u8]) -> String {
    read(Subject::Hospitals, file, &Answers::default())
        .problems
        .iter()
        .map(|problem| format!("{problem}\n"))
        .collect()
}

#[test]
fn encodings_and_delimiters_make_no_difference() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    for file in [
        CLEAN.into(),
        format!("\u{FEFF}{}", CLEAN.replace('\n', "\r\n")).into(),
        CLEAN.replace('\n', "\r").into(),
        format!("sep=;\n{}", CLEAN.replace(',', ";").replace('.', ",")).into(),
        encoding_rs::SHIFT_JIS.encode(CLEAN).0.into(),
        encoding_rs::EUC_JP.encode(CLEAN).0.into(),
        utf16(&format!("\u{FEFF}{}", CLEAN.replace(',', "\t"))),
        utf16(CLEAN),
    ] {
        assert_eq!(hospitals(&file), expected());
    }
}

#[test]
fn a_sheet_as_an_office_keeps_it_gives_the_clean_result() {
    let file = "救急医療機関名一覧,,,,,,\n令和8年4月1日現在,,,,,,\n\n\
        No,医療機関名称（カナ）,医療機関 名称（必須）,FAX番号,ＴＥＬ,所在地座標（緯度）,所在地座標（経度）,診療科\n\
        1,タカハラ, 髙原病院　,023-000-0009,（０２３）０００－０００１（代表）,３８．２５,140.33000000000001,内科\n\
        ,,,,,,,外科\n,,,,,,,\n\
        2,サクラ,さくら病院,,－,0.0,0.0,内科\n\
        2,サクラ,〃,,237000002,,,\"小児科,\n産科\"\n\
        No,医療機関名称（カナ）,医療機関 名称（必須）,FAX番号,ＴＥＬ,所在地座標（緯度）,所在地座標（経度）,診療科\n\
        1,タカハラ,髙原病院,,=\"0230000001\",,,眼科\n\
        ,,合計,2,,,,\n,,※ 休日は当番医へ,,,,,\n";
    assert_eq!(hospitals(file.as_bytes()), expected());
}

/// A workbook with these sheets, each a name and its `sheetData` and anything after it.
fn workbook(sheets: &[(&str, String)]) -> Vec<u8> {
    use std::io::Write;
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    let mut add = |name: &str, xml: &str| {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(xml.as_bytes()).unwrap();
    };
    const KINDS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let (mut names, mut links) = (String::new(), String::new());
    for (n, (name, xml)) in sheets.iter().enumerate() {
        add(&format!("xl/worksheets/{n}.xml"), &format!("<worksheet>{xml}</worksheet>"));
        names += &format!(r#"<sheet name="{name}" sheetId="{n}" r:id="r{n}"/>"#);
        links +=
            &format!(r#"<Relationship Id="r{n}" Type="{KINDS}/worksheet" Target="worksheets/{n}.xml"/>"#);
    }
    add(
        "_rels/.rels",
        &format!(
            r#"<Relationships><Relationship Id="r" Type="{KINDS}/officeDocument" Target="xl/workbook.xml"/></Relationships>"#
        ),
    );
    add("xl/workbook.xml", &format!(r#"<workbook xmlns:r="{KINDS}"><sheets>{names}</sheets></workbook>"#));
    add("xl/_rels/workbook.xml.rels", &format!("<Relationships>{links}</Relationships>"));
    zip.finish().unwrap().into_inner()
}

fn sheet_data(csv: &str) -> String {
    let row = |(number, line): (u32, &str)| {
        let cell = |(column, text): (char, &str)| match text.parse::<f64>() {
            Ok(_) => format!(r#"<c r="{column}{number}"><v>{text}</v></c>"#),
            Err(_) => format!(
                r#"<c r="{column}{number}" t="inlineStr"><is><t>{text}</t><rPh><t>ヨミ</t></rPh></is></c>"#
            ),
        };
        format!(r#"<row r="{number}">{}</row>"#, ('A'..).zip(line.split(',')).map(cell).collect::<String>())
    };
    format!("<sheetData>{}</sheetData>", (1..).zip(csv.lines()).map(row).collect::<String>())
}

#[test]
fn a_workbook_with_a_cover_furigana_and_merged_cells_gives_the_clean_result() {
    let list =
        sheet_data("名称,電話番号,緯度,経度\n髙原病院,230000001,,\n,,38.25,140.33\nさくら病院,237000002,,");
    let merged = format!(r#"{list}<mergeCells count="1"><mergeCell ref="A2:A3"/></mergeCells>"#);
    assert_eq!(hospitals(&workbook(&[("表紙", sheet_data("一覧です")), ("一覧", merged)])), expected());

    let two_lists = workbook(&[("今年", sheet_data(CLEAN)), ("去年", sheet_data("名称,電話番号\n旧病院,"))]);
    assert!(problems(&two_lists).contains("今年、去年"));
    let answers = Answers { sheet: Some("去年".into()), ..Answers::default() };
    assert_eq!(read(Subject::Hospitals, &two_lists, &answers).rows[0].get("name"), "旧病院");
    assert!(problems(&two_lists[..200]).contains("Excelブックとして読めません"));
}

#[test]
fn two_rows_of_headings_group_titles_and_totals_are_not_hospitals() {
    let file = "医療機関,,電話番号,救急専用電話,位置,,医療圏\n名称,所在地,,,緯度,経度,\n【村山地域】,,,,,,\n\
        髙原病院,甲町1,023-000-0009,023-000-0001,38.25,140.33,村山\n髙原病院,甲町1番地,,023-000-0001,,,\n\
        さくら病院,,,0237-00-0002,,,\n計 2施設,,,,,,\n令和8年4月1日現在,,,,,,\n";
    assert_eq!(hospitals(file.as_bytes()), expected());
    assert_eq!(read(Subject::Hospitals, file.as_bytes(), &Answers::default()).rows[1].get("area"), "村山");
}

#[test]
fn an_unclear_column_is_asked_about() {
    let file = "病院名,電話（昼）,電話（夜）\n髙原病院,023-000-0001,023-000-0002\n".as_bytes();
    assert!(problems(file).contains("2列目「電話（昼）」、3列目「電話（夜）」"));
    for (answer, phone) in [("電話(夜)", "0230000002"), ("2", "0230000001"), ("", "")] {
        let answers = Answers { columns: [("phone".into(), answer.into())].into(), ..Answers::default() };
        assert_eq!(read(Subject::Hospitals, file, &answers).rows[0].get("phone"), phone);
    }
    assert!(problems("屋号,場所\n髙原,甲町\n".as_bytes()).contains("医療機関名の列が見つかりません"));
}

#[test]
fn a_problem_names_its_row_and_cause() {
    for (rows, problem) in [
        ("\n甲病院,000-0001,,", "5行目：電話番号は市外局番から"),
        ("甲病院,,140.33,38.25", "4行目：緯度は20〜46"),
        ("甲病院,,38.25,", "4行目：緯度と経度は両方"),
        (",023-000-0003,,", "4行目：医療機関名は必須"),
        ("髙原病院,023-000-0003,,", "4行目：2行目と同じ名称ですが"),
        ("甲,乙病院,023-000-0003,38.2,140.3", "4行目：見出しより列が多く"),
        ("\"甲病院,,,\n乙病院,,,", "4行目：引用符"),
        ("\"甲病院,,,\n\"乙病院\",,,", "4行目：引用符"),
    ] {
        let found = problems(format!("{CLEAN}{rows}\n").as_bytes());
        assert!(found.starts_with(problem), "{found}");
    }
    assert!(problems(&[CLEAN.as_bytes(), b"\xFF\xFF"].concat()).starts_with("4行目：読めない文字"));
    assert!(problems(b"").contains("空です"));
    assert!(problems("名称\n".as_bytes()).contains("データがありません"));
    assert!(problems(format!("名称\n{}", "甲\n".repeat(20_001)).as_bytes()).contains("20000行"));
    assert!(problems(&vec![b' '; MOST_BYTES + 1]).contains("10 MB"));
}

proptest! {
    #![proptest_config(damage::seeded())]
    #[test]
    fn any_damage_gives_rows_or_a_problem(
        file in damage::bytes(vec![
            CLEAN.into(),
            encoding_rs::SHIFT_JIS.encode(CLEAN).0.into(),
            workbook(&[("一覧", sheet_data(CLEAN))]),
        ]),
    ) {
        let reading = read(Subject::Hospitals, &file, &Answers::default());
        prop_assert!(!reading.rows.is_empty() || !reading.problems.is_empty());
    }

    /// Damage to the file itself seldom gets past the checksum.
    #[test]
    fn so_does_damage_inside_a_workbook(
        sheet in damage::text(&[&(sheet_data(CLEAN) + r#"<mergeCells><mergeCell ref="A2:A3"/></mergeCells>"#)]),
    ) {
        let reading = read(Subject::Hospitals, &workbook(&[("一覧", sheet)]), &Answers::default());
        prop_assert!(!reading.rows.is_empty() || !reading.problems.is_empty());
    }
}
